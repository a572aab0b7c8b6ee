/** Each kernel family's output, read from its buffer and compared with f64. Results are largest errors. */
import { RUNNING } from "../../src/gpu/control.js";
import { layOutPanels, widthOf } from "../../src/gpu/panels.js";
import { putDouble } from "../../src/gpu/words.js";
import { maxAbs } from "../../src/sparse/vector.js";
import { defaultGpu } from "./devices.js";
import { applySystem, backendFor, distance, newWork, sample } from "./samples.js";

/** A back end with its weights set, and the scaled, permuted K that its kernels see. */
async function inspect(kind, name, look) {
  const system = await sample(name);
  const work = newWork();
  const { device } = await defaultGpu();
  const backend = await backendFor(kind, system.plan, work);
  const { position, scaling, queue, program } = backend;
  const applyScaled = (v) => {
    const u = Float64Array.from(position, (at, i) => v[at] * 2 ** scaling.exponents[i]);
    const out = new Float64Array(system.size);
    applySystem(system.plan.shape, system, u).forEach((value, i) => {
      out[position[i]] = value * 2 ** scaling.exponents[i];
    });
    return out;
  };
  const read = async (buffer, floats) =>
    new Float32Array(await queue.read([{ buffer, bytes: 4 * floats }], work));
  const write = (buffer, data) => device.queue.writeBuffer(buffer, 0, data);
  try {
    await backend.setWeights(system.weights, system.diagonal, work);
    program.control.start([RUNNING]);
    return await look({ ...system, ...program, queue, work, applyScaled, read, write });
  } finally {
    backend.dispose();
  }
}

export const productError = (kind, name) =>
  inspect(kind, name, async ({ random, size, buffers, product, queue, work, applyScaled, read, write }) => {
    const p = random.vector(size);
    const packed = new Float32Array(2 * size);
    p.forEach((value, i) => putDouble(packed, 2 * i, value));
    write(buffers.operand, packed);
    await queue.run(product, work);
    const pairs = await read(buffers.image, 2 * size);
    const exact = applyScaled(p);
    return (
      distance(
        exact,
        exact.map((_, i) => pairs[2 * i] + pairs[2 * i + 1]),
      ) / maxAbs(exact)
    );
  });

/** Every stored entry of the lower triangle against K's own; an entry that is not stored must be 0. */
export const formingError = (kind, name) =>
  inspect(kind, name, async ({ plan, size, factor, control, queue, work, applyScaled, read }) => {
    const panels = layOutPanels(plan.symbolic);
    control.setShift(0, 0);
    queue.clear(factor.values, work);
    await queue.run(factor.form, work);
    const values = await read(factor.values, panels.address[panels.count]);
    let error = 0;
    for (let j = 0; j < size; j++) {
      const p = panels.panelOf[j];
      const top = panels.address[p] + (j - panels.firstColumn[p]) * panels.height[p];
      const [unit, stored] = [new Float64Array(size), new Float64Array(size)];
      unit[j] = 1;
      for (let k = 0; k < panels.height[p]; k++)
        stored[panels.rows[panels.firstRow[p] + k]] = values[top + k];
      error = Math.max(error, distance(stored.subarray(j), applyScaled(unit).subarray(j)));
    }
    return error;
  });

/** The stored inverse blocks and multipliers, applied on the host, and then by the sweeps. */
export const factorErrors = (kind, name) =>
  inspect(
    kind,
    name,
    async ({ plan, random, size, factor, buffers, queue, work, applyScaled, read, write }) => {
      const panels = layOutPanels(plan.symbolic);
      const values = await read(factor.values, panels.address[panels.count]);
      const r = Float32Array.from(random.vector(size));
      const onHost = substitute(panels, values, plan.shape.numRows, r);
      write(buffers.swept, r);
      await queue.run(factor.sweeps, work);
      const onGpu = await read(buffers.swept, size);
      return {
        factor: distance(applyScaled(onHost), r) / maxAbs(onHost),
        sweeps: distance(onHost, onGpu) / maxAbs(onHost),
      };
    },
  );

function substitute(panels, values, numRows, r) {
  const { count, address, height, firstColumn, firstRow, rows, position } = panels;
  const negative = new Set(position.subarray(numRows));
  const z = Float64Array.from(r);
  const each = (p, firstOf, endOf, visit) => {
    for (let c = 0; c < widthOf(panels, p); c++) {
      for (let k = firstOf(c); k < endOf(c); k++) {
        visit(rows[firstRow[p] + k], firstColumn[p] + c, values[address[p] + c * height[p] + k]);
      }
    }
  };
  const below = (p, visit) =>
    each(
      p,
      () => widthOf(panels, p),
      () => height[p],
      visit,
    );
  const upper = (p, visit) =>
    each(
      p,
      () => 0,
      (c) => c + 1,
      visit,
    );
  const y = new Float64Array(z.length);
  for (let p = 0; p < count; p++) {
    below(p, (i, j, value) => (z[i] -= value * z[j]));
    upper(p, (i, j, value) => (y[j] += (negative.has(j) ? -value : value) * z[i]));
  }
  z.fill(0);
  for (let p = count - 1; p >= 0; p--) {
    upper(p, (i, j, value) => (z[i] += value * y[j]));
    below(p, (i, j, value) => (z[j] -= value * z[i]));
  }
  return z;
}

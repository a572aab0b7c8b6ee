import { Budget } from "../../src/budget.js";
import { addProduct } from "../../src/sparse/csc.js";
import { maxAbs } from "../../src/sparse/vector.js";
import { applySystem, backendFor, chainHessian, distance, newWork, sample, taskFor } from "./samples.js";

const relativeResidual = ({ plan }, values, { rhs, solution }) =>
  distance(applySystem(plan.shape, values, solution), rhs) / (maxAbs(rhs) || 1);

async function using(kind, system, use, options?) {
  const work = newWork();
  const backend = await backendFor(kind, system.plan, work, options);
  try {
    return { ...(await use(backend, work)), stats: work.stats, warnings: work.warnings };
  } finally {
    backend.dispose();
  }
}

/** Two sets of weights in turn, each with right-hand sides of the given magnitudes. */
export async function solveSample(kind, name, magnitudes = [1], options?) {
  const system = await sample(name);
  const run = async (backend, work) => {
    const residuals = [];
    for (const values of [system, { ...system, weights: system.weights.toReversed() }]) {
      await backend.setWeights(values.weights, values.diagonal, work);
      const tasks = magnitudes.map((size) =>
        taskFor(system.random.vector(system.size, -size, size), 1e-10 * size),
      );
      await backend.solve(tasks, work);
      residuals.push(...tasks.map((task) => relativeResidual(system, values, task)));
    }
    return { residual: maxAbs(Float64Array.from(residuals)) };
  };
  return using(kind, system, run, options);
}

/** Weights from 10^low to 10^high, every seventh 0, and a right-hand side that some u of size 1 gives. */
export async function solveWithWeights(kind, low, high) {
  const system = await sample("a sparse tree");
  const { random, plan, size } = system;
  const weights = system.weights.map((_, j) => (j % 7 ? 10 ** random.uniform(low, high) : 0));
  const values = { weights, diagonal: system.diagonal.map((h) => h * 10 ** low) };
  return using(kind, system, async (backend, work) => {
    await backend.setWeights(values.weights, values.diagonal, work);
    const rhs = applySystem(plan.shape, values, random.vector(size));
    const task = taskFor(rhs, 1e-10 * maxAbs(rhs));
    await backend.solve([task], work);
    return { residual: relativeResidual(system, values, task) };
  });
}

export async function multiplyHessian(kind, magnitude) {
  const system = await sample("Q in the border");
  const hessian = chainHessian(150, 120);
  const run = async (backend, work) => {
    const v = system.random.vector(160, -magnitude, magnitude);
    const [out, exact] = [new Float64Array(160).fill(NaN), new Float64Array(160)];
    await backend.multiplyHessian(v, out, work);
    addProduct(hessian, v, 1, exact);
    return { error: distance(out, exact) / magnitude };
  };
  return using(kind, system, run, { hessian });
}

/** A call whose budget is aborted, then a whole solve on the same back end. */
export async function solveAfterAbort(kind) {
  const system = await sample("transport");
  return using(kind, system, async (backend, work) => {
    const aborted = newWork(new Budget(Infinity, AbortSignal.abort("enough")));
    const task = taskFor(system.random.vector(system.size), 1e-10);
    const run = async (call) => {
      await backend.setWeights(system.weights, system.diagonal, call);
      await backend.solve([task], call);
    };
    const reason = await run(aborted).catch((thrown) => thrown);
    await run(work);
    return { reason, residual: relativeResidual(system, system, task) };
  });
}

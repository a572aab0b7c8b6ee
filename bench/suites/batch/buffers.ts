/** `encode` as an app would call it, and a read-back to see what it wrote. */
import type { Batch, BatchInputs } from "../../../src/batch/index.js";
import type { Problems } from "./problems.js";

/** For each code that `encode` writes. */
const STATUSES = ["not sure", "optimal", "infeasible", "unbounded"];

export interface Encoded {
  readonly status: string[];
  readonly objective: Float32Array;
  readonly x: Float32Array;
  readonly rowDuals: Float32Array;
}

export function storageBuffer(device: GPUDevice, words: number): GPUBuffer {
  const { STORAGE, COPY_SRC, COPY_DST } = GPUBufferUsage;
  return device.createBuffer({ size: 4 * words, usage: STORAGE | COPY_SRC | COPY_DST });
}

export function uploadProblems(device: GPUDevice, { inputs }: Problems): BatchInputs<GPUBuffer> {
  const entries = Object.entries(inputs).map(([field, numbers]) => {
    const buffer = storageBuffer(device, numbers.length);
    // Deno panics at an empty write.
    if (numbers.length > 0) device.queue.writeBuffer(buffer, 0, new Float32Array(numbers));
    return [field, buffer];
  });
  return Object.fromEntries(entries);
}

export async function readBuffer(device: GPUDevice, buffer: GPUBuffer): Promise<ArrayBuffer> {
  const copy = device.createBuffer({
    size: buffer.size,
    usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST,
  });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, copy, 0, buffer.size);
  device.queue.submit([encoder.finish()]);
  await copy.mapAsync(GPUMapMode.READ);
  const bytes = copy.getMappedRange().slice(0);
  copy.destroy();
  return bytes;
}

export async function encodeOnce(
  device: GPUDevice,
  batch: Batch,
  inputs: BatchInputs<GPUBuffer>,
  { model, count }: Problems,
): Promise<Encoded> {
  const buffers = [1, 1, model.numCols, model.numRows].map((length) => storageBuffer(device, count * length));
  const encoder = device.createCommandEncoder();
  batch.encode(encoder, inputs, {
    status: buffers[0],
    objective: buffers[1],
    x: buffers[2],
    rowDuals: buffers[3],
  });
  device.queue.submit([encoder.finish()]);
  const [codes, ...numbers] = await Promise.all(buffers.map((buffer) => readBuffer(device, buffer)));
  for (const buffer of buffers) buffer.destroy();
  const [objective, x, rowDuals] = numbers.map((bytes) => new Float32Array(bytes));
  return { status: Array.from(new Uint32Array(codes), (code) => STATUSES[code]), objective, x, rowDuals };
}

/** What the batch benchmark runs in a process with WebGPU, on a device with the default limits. */
import { layoutOf } from "../../../src/batch/gpu/source.js";
import { createBatch, type Batch } from "../../../src/batch/index.js";
import { makeTemplate } from "../../../src/batch/template.js";
import type { Answers } from "./agreement.js";
import { encodeOnce, readBuffer, storageBuffer, uploadProblems } from "./buffers.js";
import type { Counted } from "./price.js";
import { repeated, type Problems } from "./problems.js";

let shared: Promise<GPUDevice> | undefined;

async function withBatch<T>(
  { model, count }: Problems,
  use: (batch: Batch, device: GPUDevice) => Promise<T>,
): Promise<T> {
  const device = await (shared ??= navigator.gpu
    .requestAdapter()
    .then((adapter) => adapter!.requestDevice()));
  const batch = await createBatch(model, { count, device, backend: "gpu", fallback: false, tolerance: 1e-6 });
  return use(batch, device).finally(() => batch.dispose());
}

export function answer(problems: Problems): Promise<Record<"solve" | "encode", Answers>> {
  return withBatch(problems, async (batch, device) => ({
    solve: await batch.solve(problems.inputs),
    encode: await encodeOnce(device, batch, uploadProblems(device, problems), problems),
  }));
}

/** Runs `work`, and returns the seconds that it did not spend waiting for the device, and the buffers that it made. */
async function watch(
  device: GPUDevice,
  work: () => unknown,
): Promise<{ seconds: number; made: GPUBuffer[] }> {
  const made: GPUBuffer[] = [];
  const { createBuffer } = device;
  const { submit } = device.queue;
  const { getMappedRange } = GPUBuffer.prototype;
  let seconds = -performance.now() / 1000;
  device.createBuffer = (descriptor) => made[made.push(createBuffer.call(device, descriptor)) - 1];
  // A software adapter may work inside `submit` itself, so the wait starts there.
  device.queue.submit = (commands) => (
    (seconds += performance.now() / 1000),
    submit.call(device.queue, commands)
  );
  GPUBuffer.prototype.getMappedRange = function () {
    seconds -= performance.now() / 1000;
    return getMappedRange.call(this);
  };
  try {
    await work();
  } finally {
    device.createBuffer = createBuffer;
    device.queue.submit = submit;
    GPUBuffer.prototype.getMappedRange = getMappedRange;
  }
  return { seconds: seconds + performance.now() / 1000, made };
}

/** The problems, repeated to a `count` that makes one slice, through both calls. The host is timed when it is warm. */
export function countWork(distinct: Problems, count: number): Promise<Record<"solve" | "encode", Counted>> {
  const problems = repeated(distinct, count);
  const layout = layoutOf(makeTemplate(problems.model, count, 1).shape);
  const numbers = Object.values(problems.inputs).reduce((sum, { length }) => sum + length, 0);
  return withBatch(problems, async (batch, device) => {
    async function measure(record: number, call: () => unknown, flush = (): void => {}) {
      const { made } = await watch(device, call);
      const hostSeconds = Math.min((await watch(device, call)).seconds, (await watch(device, call)).seconds);
      flush();
      const work = made.find(({ usage }) => usage & GPUBufferUsage.COPY_SRC)!;
      const records = new Float32Array(await readBuffer(device, work), 4 * layout.recordsAt);
      if (records.length < count * record) throw new Error(`${count} problems make more than one slice.`);
      const efforts = new Float32Array(2 * count).map((_, k) => records[(k >> 1) * record + 2 + (k & 1)]);
      return { layout, efforts, hostSeconds, outputBytes: 4 * count * record };
    }
    const solve = await measure(layout.wideRecord, () => batch.solve(problems.inputs));
    const inputs = uploadProblems(device, problems);
    const x = storageBuffer(device, count * problems.model.numCols);
    let encoder: GPUCommandEncoder;
    const record = (): void => batch.encode((encoder = device.createCommandEncoder()), inputs, { x });
    const encode = await measure(layout.record, record, () => device.queue.submit([encoder.finish()]));
    return {
      solve: { ...solve, inputBytes: 8 * numbers, readBacks: 1 },
      encode: { ...encode, inputBytes: 4 * numbers, readBacks: 0 },
    };
  });
}

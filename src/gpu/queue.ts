/** Runs steps in submits of bounded time, reads results back, and counts all of it. */
import type { GpuStats } from "../result.js";
import type { Work } from "../system/types.js";
import { asGpuError, type Resources, type Step, USAGE } from "./resources.js";

/** The first `bytes` bytes of a buffer, from `offset` on. */
export interface Region {
  readonly buffer: GPUBuffer;
  readonly offset?: number;
  readonly bytes: number;
}

/** Submits that can be timed between two read-backs. The last slot takes in all that follow. */
const TIMED_SUBMITS = 64;
const TIME_BYTES = 16 * TIMED_SUBMITS;

export class Queue {
  private readonly resources: Resources;
  private readonly clock: { queries: GPUQuerySet; times: GPUBuffer } | undefined;
  private staging: GPUBuffer | undefined;
  private timed = 0;
  /** The cost of what was submitted since the host last waited. */
  private queued = 0;

  constructor(resources: Resources) {
    this.resources = resources;
    if (!resources.gpu.device.features.has("timestamp-query")) return;
    const count = 2 * TIMED_SUBMITS;
    this.clock = {
      queries: resources.own((device) => device.createQuerySet({ label: "dikin", type: "timestamp", count })),
      times: resources.buffer("times", TIME_BYTES, USAGE.query | USAGE.copySource),
    };
  }

  /** The counters of this call of `solve`, with the uploads so far. */
  stats({ stats }: Work): GpuStats {
    const { adapter, software } = this.resources.gpu;
    const counts = {
      dispatches: 0,
      submits: 0,
      readBacks: 0,
      bytesUploaded: 0,
      bytesDownloaded: 0,
      flops: 0,
    };
    stats.gpu ??= { adapter, software, ...counts };
    stats.gpu.bytesUploaded += this.resources.uploaded;
    this.resources.uploaded = 0;
    return stats.gpu;
  }

  /** Queues the steps, `repeats` times over, for `sides` right-hand sides. It waits only when much is queued. */
  async run(steps: readonly Step[], work: Work, sides = 1, repeats = 1): Promise<void> {
    const { dispatchCost, submitCost, queueCost } = this.resources.tuning;
    const total = steps.length * repeats;
    for (let next = 0; next < total;) {
      if (this.queued > queueCost) await this.drain();
      if (work.budget.due()) await work.budget.pause();
      const chosen: Step[] = [];
      let cost = 0;
      while (next < total && cost < submitCost) {
        const step = steps[next++ % steps.length];
        chosen.push(step);
        cost += dispatchCost + sides * step.cost;
      }
      this.submit(work, (encoder) => this.encode(encoder, chosen, sides));
      this.stats(work).dispatches += chosen.length;
      this.queued += cost;
    }
  }

  clear(buffer: GPUBuffer, work: Work): void {
    this.submit(work, (encoder) => encoder.clearBuffer(buffer));
  }

  /** Waits for all that is queued, and throws what went wrong with it. */
  async drain(): Promise<void> {
    await this.settle(() => this.resources.gpu.device.queue.onSubmittedWorkDone());
  }

  /** One read-back: the regions, one after another. Their lengths are multiples of 8. */
  async read(regions: readonly Region[], work: Work): Promise<ArrayBuffer> {
    const bytes = regions.reduce((sum, region) => sum + region.bytes, 0);
    const { clock, timed } = this;
    if (!this.staging || this.staging.size < bytes + TIME_BYTES) {
      this.staging?.destroy();
      this.staging = this.resources.buffer("staging", bytes + TIME_BYTES, USAGE.mapRead | USAGE.copyTarget);
    }
    const { staging } = this;
    this.timed = 0;
    this.submit(work, (encoder) => {
      let at = 0;
      for (const region of regions) {
        encoder.copyBufferToBuffer(region.buffer, region.offset ?? 0, staging, at, region.bytes);
        at += region.bytes;
      }
      if (!clock || timed === 0) return;
      encoder.resolveQuerySet(clock.queries, 0, 2 * timed, clock.times, 0);
      encoder.copyBufferToBuffer(clock.times, 0, staging, at, 16 * timed);
    });
    const length = bytes + 16 * timed;
    const data = await this.settle(async () => {
      await this.resources.guarded(() => staging.mapAsync(USAGE.mapRead, 0, length));
      const copy = staging.getMappedRange(0, length).slice(0);
      staging.unmap();
      return copy;
    });
    const stats = this.stats(work);
    stats.readBacks++;
    stats.bytesDownloaded += length;
    if (timed > 0) stats.seconds = (stats.seconds ?? 0) + secondsBetween(new BigUint64Array(data, bytes));
    return data;
  }

  private async settle<T>(wait: () => Promise<T>): Promise<T> {
    // The scopes go first: they name the cause, where a failed wait shows only the effect.
    const [checked, waited] = await Promise.allSettled([this.resources.check(), wait()]);
    if (checked.status === "rejected") throw checked.reason;
    if (waited.status === "rejected") throw asGpuError(waited.reason);
    this.queued = 0;
    return waited.value;
  }

  private submit(work: Work, record: (encoder: GPUCommandEncoder) => void): void {
    this.resources.guarded((device) => {
      const encoder = device.createCommandEncoder({ label: "dikin" });
      record(encoder);
      device.queue.submit([encoder.finish()]);
    });
    this.stats(work).submits++;
  }

  private encode(encoder: GPUCommandEncoder, steps: readonly Step[], sides: number): void {
    const pass = encoder.beginComputePass({ label: "dikin", timestampWrites: this.nextTimestamps() });
    for (const step of steps) {
      pass.setPipeline(step.pipeline);
      pass.setBindGroup(0, step.bindGroup);
      pass.dispatchWorkgroups(step.groups, sides);
    }
    pass.end();
  }

  private nextTimestamps(): GPUComputePassTimestampWrites | undefined {
    if (!this.clock) return undefined;
    const querySet = this.clock.queries;
    if (this.timed === TIMED_SUBMITS) return { querySet, endOfPassWriteIndex: 2 * TIMED_SUBMITS - 1 };
    const slot = 2 * this.timed++;
    return { querySet, beginningOfPassWriteIndex: slot, endOfPassWriteIndex: slot + 1 };
  }
}

function secondsBetween(times: BigUint64Array): number {
  let nanoseconds = 0;
  for (let k = 0; k < times.length; k += 2) nanoseconds += Math.max(0, Number(times[k + 1] - times[k]));
  return nanoseconds / 1e9;
}

/**
 * Runs a stage as WebAssembly where it can, and else as it is. A stage is a pure function that runs once per
 * solve, so as JavaScript most of it would be over before it had been compiled. Both give the same result.
 */
import type { Budget } from "../budget.js";
import type { Block, Space } from "./codec.js";
import { MAX_BYTES, Slab } from "./slab.js";

export interface Stage<In, Out> {
  /** Its export in wasm/stages/index.ts. */
  readonly name: string;
  readonly plain: (input: In, budget: Budget) => Promise<Out>;
  readonly input: Block<In>;
  readonly output: Block<Out>;
  /** A generous guess at its memory. If that runs out, the stage starts again with more. */
  bytes(input: In): number;
}

interface Runtime {
  reset(written: number): void;
  written(): number;
  allocate(bytes: bigint, zeroed: boolean): number;
  asyncify_start_unwind(frames: number): void;
  asyncify_stop_unwind(): void;
  asyncify_start_rewind(frames: number): void;
  asyncify_stop_rewind(): void;
}

/** Room for the local variables of a paused stage, which has no recursion. */
const FRAME_BYTES = 2 ** 13;

class Exhausted extends Error {}

export async function runStage<In, Out>(stage: Stage<In, Out>, input: In, budget: Budget): Promise<Out> {
  for (let bytes = stage.bytes(input), tried = 0; tried < MAX_BYTES; bytes = 4 * tried) {
    const acquired = await Slab.acquire("stages", bytes);
    if (!acquired) break;
    const { slab, exports } = acquired;
    const runtime = exports as unknown as Runtime;
    const entry = exports[stage.name] as (input: number) => number;
    tried = slab.size;
    runtime.reset(slab.written);
    try {
      return await call(stage, input, budget, slab, runtime, entry);
    } catch (error) {
      if (!(error instanceof Exhausted)) throw error;
    } finally {
      slab.release(runtime.written() >>> 0);
    }
  }
  return stage.plain(input, budget);
}

async function call<In, Out>(
  stage: Stage<In, Out>,
  input: In,
  budget: Budget,
  slab: Slab,
  runtime: Runtime,
  entry: (input: number) => number,
): Promise<Out> {
  let paused = false;
  slab.hooks = {
    due: () => budget.due(),
    // Called once on the way out, and once more on the way back in.
    pause() {
      paused = !paused;
      if (!paused) return runtime.asyncify_stop_rewind();
      new Uint32Array(slab.memory.buffer, frames, 2).set([frames + 8, frames + FRAME_BYTES]);
      runtime.asyncify_start_unwind(frames);
    },
    exhausted() {
      throw new Exhausted();
    },
  };
  const space: Space = {
    view: new DataView(slab.memory.buffer),
    allocate: (bytes) => runtime.allocate(BigInt(bytes), false) >>> 0,
    inputs: new Map(),
  };
  const frames = space.allocate(FRAME_BYTES);
  const argument = stage.input.store(space, input);
  for (;;) {
    const result = entry(argument);
    if (!paused) return stage.output.load(space, result >>> 0);
    runtime.asyncify_stop_unwind();
    await budget.pause();
    runtime.asyncify_start_rewind(frames);
  }
}

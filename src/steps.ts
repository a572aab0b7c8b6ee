/** Long work as a generator that yields after every few milliseconds at most. The same code can then pause or not. */
import { Budget } from "./budget.js";
import { CHUNK_WORK } from "./chunk.js";

export type Steps<T = void> = Generator<void, T, void>;

/** Runs the steps, and gives the event loop its turns between them. */
export async function runPausing<T>(
  steps: Steps<T>,
  budget: Pick<Budget, "due" | "pause"> = new Budget(),
): Promise<T> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (budget.due()) await budget.pause();
  }
}

export function runAtOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/**
 * Calls `work` on consecutive ranges that cover 0 to `count`. `work` should call a function or method with the hot
 * loop: V8 compiles a closure anew again and again.
 */
export function* inChunks(count: number, work: (from: number, to: number) => void, size = CHUNK_WORK): Steps {
  for (let from = 0; from < count; from += size) {
    work(from, Math.min(count, from + size));
    yield;
  }
}

/** A chunk for work that makes a string or an object of each item. */
export const FEW = 4096;

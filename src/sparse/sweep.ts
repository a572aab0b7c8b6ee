import type { Budget } from "../budget.js";

/** Array entries visited between two looks at the clock: well under a millisecond of work. */
export const CHUNK_WORK = 100_000;

/** Calls `step(0)` to `step(count - 1)` within the budget. A step returns roughly how many entries it visited. */
export async function sweep(count: number, budget: Budget, step: (index: number) => number): Promise<void> {
  for (let next = 0; next < count;) {
    next = runChunk(next, count, step);
    if (budget.due()) await budget.pause();
  }
}

function runChunk(from: number, count: number, step: (index: number) => number): number {
  let next = from;
  for (let work = 0; next < count && work < CHUNK_WORK; next++) work += 4 + step(next);
  return next;
}

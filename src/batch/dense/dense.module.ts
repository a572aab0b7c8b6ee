/** What the host may ask of the dense routine. */
import type { Int, Real } from "../../portable.js";
import { Routine } from "./routine.js";
import { Verdict, type Chunk, type Shape } from "./types.js";

export function createRoutine(shape: Shape): Routine {
  return new Routine(shape);
}

export function countIterations(routine: Routine): Real {
  return routine.iterations;
}

/** What is wrong with the chunk's first problem, if anything. */
export function inspect(routine: Routine, chunk: Chunk): Verdict {
  return routine.load(chunk, 0);
}

export function solveChunk(routine: Routine, chunk: Chunk, count: Int): void {
  for (let index = 0; index < count; index++) {
    const verdict = routine.load(chunk, index);
    routine.report(verdict === Verdict.Unsure ? routine.solve() : verdict, chunk, index);
  }
}

/** Judges the claims. With `retry`, a problem whose claim fails is solved here. Returns how many did fail. */
export function checkChunk(routine: Routine, chunk: Chunk, count: Int, retry: boolean): Int {
  let failed = 0;
  for (let index = 0; index < count; index++) {
    let verdict = routine.load(chunk, index);
    if (verdict === Verdict.Unsure) verdict = routine.check(chunk.claims, index);
    if (verdict === Verdict.Unsure) {
      failed++;
      if (retry) verdict = routine.solve();
    }
    routine.report(verdict, chunk, index);
  }
  return failed;
}

import type { Problem } from "../model/problem.js";
import { presolve } from "../presolve/presolve.js";
import type { Presolved, Reduction } from "../presolve/types.js";
import { timed, type Run } from "./run.js";

/** The reduction that changes nothing. */
export function unreduced(problem: Problem): Reduction {
  const columns = new Int32Array(problem.matrix.numCols);
  for (let j = 0; j < columns.length; j++) columns[j] = j;
  const same = <T>(value: T): T => value;
  return { kind: "reduced", problem, columns, restore: same, restoreFarkas: same, restoreRay: same };
}

/** Presolves where the settings allow it, and records the size that is left. */
export async function presolved(problem: Problem, run: Run): Promise<Presolved> {
  const outcome = run.settings.presolve
    ? await timed(run, "presolve", () => presolve(problem, run.budget))
    : unreduced(problem);
  const { numRows, numCols, starts } = outcome.kind === "reduced" ? outcome.problem.matrix : problem.matrix;
  run.stats.presolved = { numRows, numCols, nonzeros: starts[numCols] };
  return outcome;
}

/** `outer`, and then `inner` on what it leaves. */
export function chained(outer: Reduction, inner: Reduction): Reduction {
  return {
    ...inner,
    columns: inner.columns.map((k) => outer.columns[k]),
    restore: (solution) => outer.restore(inner.restore(solution)),
    restoreFarkas: (y) => outer.restoreFarkas(inner.restoreFarkas(y)),
    restoreRay: (direction) => outer.restoreRay(inner.restoreRay(direction)),
  };
}

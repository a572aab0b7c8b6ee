import type { Problem } from "../model/problem.js";
import type { Reduction } from "../presolve/types.js";

/** The reduction that changes nothing. */
export function unreduced(problem: Problem): Reduction {
  const columns = new Int32Array(problem.matrix.numCols);
  for (let j = 0; j < columns.length; j++) columns[j] = j;
  const same = <T>(value: T): T => value;
  return { kind: "reduced", problem, columns, restore: same, restoreFarkas: same, restoreRay: same };
}

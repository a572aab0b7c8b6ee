/** Costs that say "never", such as 1e15 on a forbidden arc. Beside them, the others are lost to rounding. */
import type { Problem } from "./problem.js";

/** Prohibitive costs lie above a gap of this many powers of two: about a million. */
const GAP = 20;

/** The least magnitude of a prohibitive cost; Infinity if no cost is. */
export function prohibitiveCost(cost: Float64Array): number {
  // The exponent is bits 20 to 30 of a number's high word.
  const view = new DataView(new ArrayBuffer(8));
  const seen = new Uint8Array(2048);
  for (let j = 0; j < cost.length; j++) {
    view.setFloat64(0, cost[j]);
    seen[(view.getUint32(0) >>> 20) & 2047] = 1;
  }
  // Exponent 0 is that of zero.
  for (let above = seen.lastIndexOf(1); above > 0;) {
    const below = seen.lastIndexOf(1, above - 1);
    if (below > 0 && above - below > GAP) return 2 ** (above - 1023);
    above = below;
  }
  return Infinity;
}

/** The problem with each prohibitive column fixed at its cheaper bound; undefined if that changes nothing. */
export function withoutProhibitive(problem: Problem): Problem | undefined {
  const { cost } = problem;
  const least = prohibitiveCost(cost);
  const colLower = problem.colLower.slice();
  const colUpper = problem.colUpper.slice();
  let changed = false;
  for (let j = 0; j < cost.length; j++) {
    const bound = cost[j] > 0 ? colLower[j] : colUpper[j];
    if (Math.abs(cost[j]) < least || !Number.isFinite(bound) || colLower[j] === colUpper[j]) continue;
    colLower[j] = colUpper[j] = bound;
    changed = true;
  }
  return changed ? { ...problem, colLower, colUpper } : undefined;
}

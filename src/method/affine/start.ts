/** The first point of the x² rules. */
import type { Run } from "../../run.js";
import { maxAbs } from "../../sparse/vector.js";
import type { NewtonSystem } from "../../system/newton.js";
import { productTerms } from "../../verify/optimality.js";
import type { Iterate } from "../point.js";
import { leastSquaresPoint } from "../starting-point.js";
import { T } from "./t.js";

/** A start counts as feasible if each row holds to this share of 1 + its terms' magnitudes. */
const FEASIBLE = 1e-7;

/** Sets s from x, and says whether x is strictly inside its bounds. */
function measureDistances({ form, point }: Iterate): boolean {
  const { count, column, sign, value } = form.bounds;
  for (let k = 0; k < count; k++) point.s[k] = sign[k] * (point.x[column[k]] - value[k]);
  return point.s.every((distance) => distance > 0);
}

/** Moves the iterate to x, and says whether that is strictly feasible. */
export function startAt(iterate: Iterate, x: Float64Array): boolean {
  const { a, b } = iterate.form;
  iterate.point.x.set(x);
  const { sums, sizes } = productTerms(a, x);
  return (
    measureDistances(iterate) &&
    b.every((wanted, i) => Math.abs(wanted - sums[i]) <= FEASIBLE * (1 + sizes[i]))
  );
}

export async function startInside(
  iterate: Iterate,
  guess: Float64Array | undefined,
  system: NewtonSystem,
  run: Run,
  caution: number,
): Promise<void> {
  await leastSquaresPoint(iterate, guess, system, run);
  const { lower, upper, bounds } = iterate.form;
  const { x, s } = iterate.point;
  measureDistances(iterate);
  let margin = Math.max(1, maxAbs(x));
  for (let k = 0; k < s.length; k++) margin = Math.max(margin, -s[k]);
  margin *= T.shift * 100 ** caution;
  for (let j = 0; j < x.length; j++) {
    const room = Math.min(margin, 0.5 * (upper[j] - lower[j]));
    x[j] = Math.min(Math.max(x[j], lower[j] + room), upper[j] - room);
  }
  measureDistances(iterate);
  if (T.box) for (let k = 0; k < bounds.count; k++) s[k] = Math.max(s[k], margin);
}

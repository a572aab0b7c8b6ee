/**
 * When a point counts as optimal. `optimality.ts` measures each residual against 1 + its own terms, and both halves
 * can let a wrong point through, so each has a second test here.
 *
 * - The 1 is lax where the caller's numbers are tiny. So it gives way to the model's least amount or cost, in natural
 *   units, wherever that is smaller.
 * - The terms are lax where they are huge and cancel, as in a + b t with t a Unix time. So beyond `CREDIT` times what
 *   is typical, they excuse only a residual that has been refined nearly to rounding.
 */
import type { Problem } from "../model/problem.js";
import { unitsOf } from "../model/units.js";
import { accuracy, DOUBT, FEASIBILITY_FACTOR, ROUNDING, type Assessment } from "./optimality.js";

const CREDIT = 1e3;

/** The share of huge terms that still counts: at the default tolerance, they excuse 1e-13 of themselves. */
const REFINED = 1e-6;

/** How exactly one side of the problem must hold: its amounts, or its duals. */
class Gauge {
  private readonly least: number;
  private readonly most: number;
  private readonly typical: number;
  private readonly share: number;

  /** `values` is x or y, and `natural(k)` gives its entry k in natural units. */
  constructor(
    values: Float64Array,
    natural: (k: number) => number,
    least: number,
    most: number,
    tolerance: number,
  ) {
    let sum = 0;
    let naturalSum = 0;
    for (let k = 0; k < values.length; k++) {
      sum += Math.abs(values[k]);
      naturalSum += Math.abs(natural(k));
    }
    const count = Math.max(1, values.length);
    // Rounding in the point as a whole reaches every line.
    this.least = Math.max(least, (REFINED * naturalSum) / count);
    // A point as large as the data make it is no sign of cancelling.
    this.most = Math.min(most, Math.max(1, naturalSum / count));
    this.typical = 1 + sum / count;
    this.share = FEASIBILITY_FACTOR * tolerance;
  }

  /** Whether a line may miss by this much. `given` is its own bound or cost. */
  allows(miss: number, size: number, given: number, unit: number): boolean {
    const floor = Math.min(1, this.least * unit);
    const credit = CREDIT * (Math.abs(given) + Math.min(this.most * unit, this.typical));
    return miss <= this.share * Math.min(floor + size, credit + REFINED * size);
  }
}

/** A miss this small beside its own terms passes in any units. */
const isRounding = (miss: number, size: number): boolean => miss <= 16 * ROUNDING * size;

/** Whether x keeps its bounds and those of the rows. */
export function provesFeasible(problem: Problem, point: Assessment, tolerance: number): boolean {
  const { x, rowValues, sizes } = point;
  let gauge: Gauge | undefined;
  const holds = (
    value: number,
    size: number,
    lower: number,
    upper: number,
    side: "row" | "col",
    k: number,
  ) => {
    const miss = Math.max(lower - value, value - upper);
    if (isRounding(miss, size)) return true;
    const units = unitsOf(problem);
    gauge ??= new Gauge(x, (j) => x[j] / units.col[j], units.leastAmount, units.mostAmount, tolerance);
    return gauge.allows(miss, size, value < lower ? lower : upper, units[side][k]);
  };
  const { rowLower, rowUpper, colLower, colUpper } = problem;
  for (let i = 0; i < rowValues.length; i++)
    if (!holds(rowValues[i], sizes.rows[i], rowLower[i], rowUpper[i], "row", i)) return false;
  for (let j = 0; j < x.length; j++)
    if (!holds(x[j], Math.abs(x[j]), colLower[j], colUpper[j], "col", j)) return false;
  return true;
}

/** Whether no dual points at an infinite bound. */
function provesDuals(problem: Problem, { y, reducedCosts, sizes }: Assessment, tolerance: number): boolean {
  let gauge: Gauge | undefined;
  const allows = (dual: number, size: number, cost: number, side: "row" | "col", k: number): boolean => {
    if (isRounding(Math.abs(dual), size)) return true;
    const units = unitsOf(problem);
    gauge ??= new Gauge(
      y,
      (i) => (y[i] * units.row[i]) / units.objective,
      units.leastCost,
      units.mostCost,
      tolerance,
    );
    return gauge.allows(Math.abs(dual), size, cost, units.objective / units[side][k]);
  };
  const { rowLower, rowUpper, colLower, colUpper, cost } = problem;
  for (let i = 0; i < y.length; i++) {
    const open = y[i] > 0 ? rowLower[i] === -Infinity : rowUpper[i] === Infinity;
    if (open && !allows(y[i], Math.abs(y[i]), 0, "row", i)) return false;
  }
  for (let j = 0; j < cost.length; j++) {
    const open = reducedCosts[j] > 0 ? colLower[j] === -Infinity : colUpper[j] === Infinity;
    if (open && !allows(reducedCosts[j], sizes.cols[j], cost[j], "col", j)) return false;
  }
  return true;
}

function provesGap(
  problem: Problem,
  { objective, gap, doubt, sizes }: Assessment,
  tolerance: number,
): boolean {
  const within = (scale: number): boolean =>
    gap <= tolerance * (scale + REFINED * sizes.objective) && doubt <= DOUBT * scale;
  if (within(Math.abs(objective))) return true;
  const units = unitsOf(problem);
  return within(Math.abs(objective) + units.objective * units.leastCost);
}

export function provesOptimal(problem: Problem, point: Assessment, tolerance: number): boolean {
  return (
    accuracy(point.residuals) <= tolerance &&
    provesGap(problem, point, tolerance) &&
    provesFeasible(problem, point, tolerance) &&
    provesDuals(problem, point, tolerance)
  );
}

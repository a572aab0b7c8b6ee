/**
 * When a point counts as optimal. `optimality.ts` measures each residual against 1 + its own terms, and both halves
 * can let a wrong point through, so each has a second test here.
 *
 * - The 1 is lax where the caller's numbers are tiny. So it gives way to the model's least amount or cost, in natural
 *   units, wherever that is smaller.
 * - The terms are lax where they are huge and cancel, as with Unix times. So a residual must also be small beside the
 *   least number in the data, or else have been refined nearly to rounding.
 */
import type { Problem } from "../model/problem.js";
import { unitsOf } from "../model/units.js";
import type { Extremes } from "../sparse/logs.js";
import { accuracy, DOUBT, FEASIBILITY_FACTOR, ROUNDING, type Assessment } from "./optimality.js";

/** How many times the least number in the data counts: at the default tolerance, a miss may be 1e-4 of it. */
const CREDIT = 1e3;

/** The share of huge terms that still counts: at the default tolerance, they excuse 1e-13 of themselves. */
const REFINED = 1e-6;

type Side = "row" | "col";

/** How exactly one side of the problem must hold: its amounts, or its duals. */
class Gauge {
  private readonly data: Extremes;
  private readonly share: number;
  /** The mean magnitude of the point's entries, in the caller's units and in natural ones. */
  private readonly mean: number;
  private readonly naturalMean: number;

  /** `values` is x or y, and `natural(k)` gives its entry k in natural units. */
  constructor(values: Float64Array, natural: (k: number) => number, data: Extremes, tolerance: number) {
    let sum = 0;
    let naturalSum = 0;
    for (let k = 0; k < values.length; k++) {
      sum += Math.abs(values[k]);
      naturalSum += Math.abs(natural(k));
    }
    this.data = data;
    this.share = FEASIBILITY_FACTOR * tolerance;
    this.mean = sum / Math.max(1, values.length);
    this.naturalMean = naturalSum / Math.max(1, values.length);
  }

  /** Whether a line with terms of this size may miss by this much. What is `unheld` must be near rounding. */
  allows(miss: number, size: number, unit: number, unheld: boolean): boolean {
    // Rounding in the point as a whole reaches every line.
    const rounding = REFINED * this.naturalMean * unit;
    const floor = Math.min(1, Math.max(this.data.least * unit, rounding));
    // A column of Unix times has a huge natural unit, so the caller's has a say as well.
    const credit = unheld ? 0 : CREDIT * Math.min(this.data.real * unit, 1 + this.mean);
    return miss <= this.share * Math.min(floor + size, credit + rounding + REFINED * size);
  }
}

/** A miss this small beside its own terms passes in any units. */
const EXACT = 16 * ROUNDING;

/** Whether x keeps its bounds and those of the rows. */
export function provesFeasible(
  problem: Problem,
  { x, rowValues, sizes }: Assessment,
  tolerance: number,
): boolean {
  let gauge: Gauge | undefined;
  const within = (
    values: Float64Array,
    terms: Float64Array,
    lower: Float64Array,
    upper: Float64Array,
    side: Side,
  ): boolean => {
    for (let k = 0; k < values.length; k++) {
      const miss = Math.max(lower[k] - values[k], values[k] - upper[k]);
      const size = Math.abs(terms[k]);
      if (miss <= EXACT * size) continue;
      const units = unitsOf(problem);
      gauge ??= new Gauge(x, (j) => x[j] / units.col[j], units.amounts, tolerance);
      if (!gauge.allows(miss, size, units[side][k], false)) return false;
    }
    return true;
  };
  return (
    within(rowValues, sizes.rows, problem.rowLower, problem.rowUpper, "row") &&
    within(x, x, problem.colLower, problem.colUpper, "col")
  );
}

/** Whether no dual points at an infinite bound. */
function provesDuals(problem: Problem, { y, reducedCosts, sizes }: Assessment, tolerance: number): boolean {
  const curved = problem.hessian?.starts;
  let gauge: Gauge | undefined;
  const signed = (
    duals: Float64Array,
    terms: Float64Array,
    lower: Float64Array,
    upper: Float64Array,
    side: Side,
  ): boolean => {
    for (let k = 0; k < duals.length; k++) {
      if (duals[k] > 0 ? lower[k] > -Infinity : upper[k] < Infinity) continue;
      const miss = Math.abs(duals[k]);
      const size = Math.abs(terms[k]);
      if (miss <= EXACT * size) continue;
      const units = unitsOf(problem);
      gauge ??= new Gauge(y, (i) => (y[i] * units.row[i]) / units.objective, units.costs, tolerance);
      // Nothing limits the move of a free, linear column. An intercept can go 1e11, and make much of a slope of 1e-10.
      const unheld = side === "col" && lower[k] === -upper[k] && curved?.[k] === curved?.[k + 1];
      if (!gauge.allows(miss, size, units.objective / units[side][k], unheld)) return false;
    }
    return true;
  };
  return (
    signed(y, y, problem.rowLower, problem.rowUpper, "row") &&
    signed(reducedCosts, sizes.cols, problem.colLower, problem.colUpper, "col")
  );
}

function provesGap(
  problem: Problem,
  { objective, net, gap, doubt, sizes }: Assessment,
  tolerance: number,
): boolean {
  const within = (scale: number): boolean =>
    gap <= tolerance * (scale + REFINED * sizes.objective) && doubt <= DOUBT * scale;
  // A large constant says nothing of how good x is.
  const own = Math.min(Math.abs(objective), Math.abs(net));
  if (within(own)) return true;
  const units = unitsOf(problem);
  return within(own + units.objective * units.costs.least);
}

export function provesOptimal(problem: Problem, point: Assessment, tolerance: number): boolean {
  return (
    accuracy(point.residuals) <= tolerance &&
    provesGap(problem, point, tolerance) &&
    provesFeasible(problem, point, tolerance) &&
    provesDuals(problem, point, tolerance)
  );
}

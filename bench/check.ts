/**
 * Rechecks an answer from the model alone. It shares no code with the solver, so that one mistake cannot
 * pass both. With the objective minimised, r = Ax and z = c + Qx - Aᵀy:
 *
 *     optimal      r and x are within their bounds; y and z are positive only at a finite lower bound and
 *                  negative only at a finite upper one; the gap Σ y(r - bound) + Σ z(x - bound) vanishes
 *     infeasible   min yᵀr over the row bounds > max yᵀAx over the column bounds
 *     unbounded    x is feasible, d and Ad meet no finite bound, Qd = 0 and cᵀd < 0
 *
 * Each function returns the faults that it finds, in words.
 */
import type { Model } from "../src/model/types.js";
import { bound, forEachEntry, isMaximized } from "./model.js";

type Vector = ArrayLike<number>;

/** The part of a `Result` that makes a claim. */
export interface Answer {
  readonly status: string;
  readonly objective: number;
  readonly x: Vector;
  readonly rowDuals?: Vector;
  readonly farkas?: Vector;
  readonly ray?: Vector;
}

/** Sums, each beside the sum of its terms' magnitudes. */
class Sums {
  readonly value: Float64Array;
  readonly size: Float64Array;

  constructor(length: number, first: Vector = []) {
    this.value = new Float64Array(length);
    this.size = new Float64Array(length);
    for (let k = 0; k < first.length; k++) this.add(k, first[k]);
  }

  add(k: number, term: number): void {
    this.value[k] += term;
    this.size[k] += Math.abs(term);
  }
}

/** The rows or the columns, which every condition treats alike. */
function sides({ rowLower, rowUpper, colLower, colUpper }: Model) {
  return [
    { name: "row", lower: Float64Array.from(rowLower, bound), upper: Float64Array.from(rowUpper, bound) },
    { name: "column", lower: Float64Array.from(colLower, bound), upper: Float64Array.from(colUpper, bound) },
  ];
}

/** Ax and x, in the order of `sides`. */
function activities(model: Model, x: Vector): Sums[] {
  const rows = new Sums(model.numRows);
  forEachEntry(model.matrix, (i, j, a) => rows.add(i, a * x[j]));
  return [rows, new Sums(model.numCols, x)];
}

function hessianTimes({ hessian, numCols }: Model, x: Vector): Sums {
  const product = new Sums(numCols);
  if (!hessian) return product;
  forEachEntry(hessian, (i, j, q) => {
    product.add(i, q * x[j]);
    if (i !== j && hessian.format === "triangular") product.add(j, q * x[i]);
  });
  return product;
}

function dot(a: Vector, b: Vector) {
  const sum = new Sums(1);
  for (let k = 0; k < a.length; k++) sum.add(0, a[k] * b[k]);
  return { value: sum.value[0], size: sum.size[0] };
}

/** What summing in another order can change, as a share of the terms' magnitudes. */
const ROUNDING = 8 * Number.EPSILON;

const isVector = (v: Vector | undefined, length: number): v is Vector =>
  v?.length === length && Array.prototype.every.call(v, Number.isFinite);

export function objectiveAt(model: Model, x: Vector): { value: number; size: number } {
  const qx = hessianTimes(model, x);
  const linear = dot(model.colCost, x);
  const offset = model.offset ?? 0;
  return {
    value: offset + linear.value + dot(qx.value, x).value / 2,
    size: Math.abs(offset) + linear.size + dot(qx.size, x).size / 2,
  };
}

export function checkFeasible(model: Model, x: Vector, tolerance = 1e-8): string[] {
  if (!isVector(x, model.numCols)) return ["x is not a finite value for each column"];
  const activity = activities(model, x);
  return sides(model).flatMap(({ name, lower, upper }, side) => {
    const { value, size } = activity[side];
    const k = value.findIndex((v, k) => {
      const nearest = Math.min(Math.max(v, lower[k]), upper[k]);
      const allowed = 10 * tolerance * (1 + size[k] + Math.abs(nearest));
      return !(Math.max(lower[k] - v, v - upper[k]) <= allowed);
    });
    return k < 0 ? [] : [`${name} ${k} is ${value[k]}, outside [${lower[k]}, ${upper[k]}]`];
  });
}

/** y and z of the minimised model, in the order of `sides`. */
function multipliers(model: Model, x: Vector, rowDuals: Vector): Sums[] {
  const reduced = hessianTimes(model, x);
  for (let j = 0; j < model.numCols; j++) reduced.add(j, model.colCost[j]);
  forEachEntry(model.matrix, (i, j, a) => reduced.add(j, -a * rowDuals[i]));
  const both = [new Sums(model.numRows, rowDuals), reduced];
  if (isMaximized(model)) for (const { value } of both) value.forEach((v, k) => (value[k] = -v));
  return both;
}

function checkOptimal(model: Model, { x, rowDuals, objective }: Answer, tolerance: number): string[] {
  const faults = checkFeasible(model, x, tolerance);
  if (faults.length > 0) return faults;
  if (!isVector(rowDuals, model.numRows)) return ["rowDuals is not a finite value for each row"];
  const actual = objectiveAt(model, x);
  const allowed = tolerance * (1 + Math.abs(actual.value)) + ROUNDING * actual.size;
  if (!(Math.abs(objective - actual.value) <= allowed))
    faults.push(`x gives ${actual.value}, not ${objective}`);

  const activity = activities(model, x);
  const duals = multipliers(model, x, rowDuals);
  // The gap, summed in two ways: by its terms, and as the primal objective less the dual one. They are equal, but
  // rounding spoils the first where rows have huge terms, and the second where the objective has.
  const gap = new Sums(2);
  const gradient = dot(model.colCost, x).value + dot(hessianTimes(model, x).value, x).value;
  gap.add(1, isMaximized(model) ? -gradient : gradient);
  sides(model).forEach(({ name, lower, upper }, side) => {
    duals[side].value.forEach((dual, k) => {
      if (Math.abs(dual) <= ROUNDING * duals[side].size[k]) return;
      const held = dual > 0 ? lower[k] : upper[k];
      const finite = Number.isFinite(held);
      gap.add(0, dual * (activity[side].value[k] - (finite ? held : 0)));
      if (finite) gap.add(1, -dual * held);
      if (!finite && Math.abs(dual) > 10 * tolerance * (1 + duals[side].size[k]) && faults.length === 0) {
        faults.push(`the dual of ${name} ${k} is ${dual}, against an infinite bound`);
      }
    });
  });
  if (!gap.value.some((sum) => Math.abs(sum) <= allowed))
    faults.push(`the gap is ${gap.value[0]}, above ${allowed}`);
  return faults;
}

function checkInfeasible(model: Model, { farkas }: Answer, tolerance: number): string[] {
  if (sides(model).some(({ lower, upper }) => lower.some((low, k) => low > upper[k]))) return [];
  if (!isVector(farkas, model.numRows)) return ["farkas is not a finite value for each row"];
  const columns = new Sums(model.numCols);
  forEachEntry(model.matrix, (i, j, a) => columns.add(j, -a * farkas[i]));
  const weights = [new Sums(model.numRows, farkas), columns];
  const margin = new Sums(1);
  // The largest weight on an infinite bound that cancellation does not explain.
  let leak = 0;
  sides(model).forEach(({ lower, upper }, side) => {
    weights[side].value.forEach((weight, k) => {
      const least = weight > 0 ? lower[k] : upper[k];
      if (Number.isFinite(least)) margin.add(0, weight * least);
      else if (Math.abs(weight) > 10 * tolerance * weights[side].size[k])
        leak = Math.max(leak, Math.abs(weight));
    });
  });
  if (!(margin.value[0] > ROUNDING * margin.size[0])) return [`farkas has a margin of ${margin.value[0]}`];
  return leak <= 10 * tolerance * margin.value[0] ? [] : [`farkas puts ${leak} on an infinite bound`];
}

function checkUnbounded(model: Model, { x, ray }: Answer, tolerance: number): string[] {
  const faults = checkFeasible(model, x, tolerance);
  if (!isVector(ray, model.numCols)) return [...faults, "ray is not a finite value for each column"];
  const slope = dot(model.colCost, ray);
  const gain = isMaximized(model) ? slope.value : -slope.value;
  if (!(gain > ROUNDING * slope.size)) return [...faults, `the ray gains ${gain}`];
  const matters = (amount: number, size: number) => amount > 10 * tolerance * Math.max(size, gain);
  const moves = activities(model, ray);
  sides(model).forEach(({ name, lower, upper }, side) => {
    const { value, size } = moves[side];
    const k = value.findIndex(
      (v, k) => Number.isFinite(v > 0 ? upper[k] : lower[k]) && matters(Math.abs(v), size[k]),
    );
    if (k >= 0) faults.push(`the ray meets a bound of ${name} ${k}`);
  });
  const bend = hessianTimes(model, ray);
  if (bend.value.some((v, j) => matters(Math.abs(v), bend.size[j])))
    faults.push("the objective curves along the ray");
  return faults;
}

/** No faults means that the status is proved, or that it claims nothing. */
export function checkAnswer(model: Model, answer: Answer, tolerance = 1e-8): string[] {
  if (answer.status === "optimal") return checkOptimal(model, answer, tolerance);
  if (answer.status === "infeasible") return checkInfeasible(model, answer, tolerance);
  if (answer.status === "unbounded") return checkUnbounded(model, answer, tolerance);
  return [];
}

/**
 * A problem's natural units: those in which its entries, its typical amount and its typical cost are near 1. They
 * follow any change of the caller's units, so what is measured in them does not depend on those. All are powers of two.
 */
import { balanceOf, log2At, wordsOf } from "../sparse/balance.js";
import { diagonalOf } from "../sparse/csc.js";
import type { Problem } from "./problem.js";

/** The least of a model's nonzero bounds, or of its costs, in natural units. */
export interface Faintest {
  /** Of all, but between `FAINTEST` and 1. */
  readonly least: number;
  /** Of those that are more than the rounding of the greatest. */
  readonly real: number;
}

export interface Units {
  /** Of each row's value, of each variable, and of the objective. */
  readonly row: Float64Array;
  readonly col: Float64Array;
  readonly objective: number;
  readonly amounts: Faintest;
  readonly costs: Faintest;
  /** How many powers of two the caller's entries, amounts or costs are away from 1, whichever are furthest. Entries count for more. */
  readonly oddness: number;
}

/** The logarithm of the least that a bound or cost counts for. A tolerance of 1e-7 of it is near rounding. */
const FAINTEST = -20;

/** A number this many powers of two below another may be its rounding, as cos(π/2) is beside 1. */
const DIGITS = 46;

/** No unit lies beyond 2 to this power or its inverse, so that products of three stay finite. */
const EXTREME = 300;

const POWERS = Float64Array.from({ length: 2 * EXTREME + 1 }, (_, k) => 2 ** (k - EXTREME));
const place = (log: number): number => Math.round(Math.min(Math.max(log, -EXTREME), EXTREME)) + EXTREME;
const power = (log: number): number => POWERS[place(log)];

const known = new WeakMap<Problem, Units>();

/** The lower median of some logarithms, to the nearest integer; undefined if there are none. */
function median(logs: readonly number[] | Float64Array): number | undefined {
  if (logs.length < 64) return Float64Array.from(logs, Math.round).sort()[(logs.length - 1) >> 1];
  const counts = new Int32Array(POWERS.length);
  for (let k = 0; k < logs.length; k++) counts[place(logs[k])]++;
  let left = logs.length / 2;
  return counts.findIndex((count) => (left -= count) <= 0) - EXTREME;
}

/** `logs` are to be measured from `typical`, and `most` is the greatest that counts. */
function faintest(logs: readonly number[] | Float64Array, typical: number, most: number): Faintest {
  let least = typical;
  let real = Math.max(typical, most);
  for (let k = 0; k < logs.length; k++) {
    if (logs[k] < least) least = logs[k];
    if (logs[k] < real && logs[k] > most - DIGITS) real = logs[k];
  }
  return { least: power(Math.max(FAINTEST, least - typical)), real: power(real - typical) };
}

/**
 * What to add to each block's balance so that its amounts are near 1, or Infinity where it has none. Right-hand sides
 * and bounds that exclude zero decide. Other bounds often stand for infinity, so only the least counts, and only then.
 */
function amountShifts(
  problem: Problem,
  curvature: Float64Array | undefined,
): [Float64Array, Faintest, number] {
  const { numRows } = problem.matrix;
  const { logs, block } = balanceOf(problem.matrix);
  const shifts = new Float64Array(logs.length).fill(Infinity);
  const deciding = new Map<number, number[]>();
  const note = (bounds: Float64Array, first: number, inward: number): void => {
    const words = wordsOf(bounds);
    for (let k = 0; k < bounds.length; k++) {
      if (bounds[k] === 0 || Math.abs(bounds[k]) === Infinity) continue;
      const at = block[first + k];
      const shift = log2At(words, k) - logs[first + k];
      if (shift < shifts[at]) shifts[at] = shift;
      if (inward * bounds[k] >= 0) (deciding.get(at) ?? deciding.set(at, []).get(at)!).push(shift);
    }
  };
  note(problem.rowLower, 0, 0);
  note(problem.rowUpper, 0, 0);
  note(problem.colLower, numRows, 1);
  note(problem.colUpper, numRows, -1);
  let most = 0;
  const relative: number[] = [];
  for (const [at, list] of deciding) {
    const typical = median(list)!;
    relative.push(shifts[at] - typical);
    for (const shift of list) {
      relative.push(shift - typical);
      most = Math.max(most, shift - typical);
    }
    shifts[at] = typical;
  }
  // Where nothing decides, a curved column tends to -c / q.
  curvature?.forEach((q, j) => {
    const at = block[numRows + j];
    if (q <= 0 || problem.cost[j] === 0 || deciding.has(at) || (at < numRows && shifts[at] < Infinity))
      return;
    shifts[at] = Math.min(shifts[at], Math.log2(Math.abs(problem.cost[j]) / q) - logs[numRows + j]);
  });
  return [shifts, faintest(relative, 0, most), most];
}

function measure(problem: Problem): Units {
  const { matrix, hessian, cost } = problem;
  const { numRows, numCols } = matrix;
  const { logs, block, spread } = balanceOf(matrix);
  const curvature = hessian && diagonalOf(hessian);
  const [shifts, amounts, mostAmount] = amountShifts(problem, curvature);

  // What one unit of each column adds to the objective: by its cost, or else by its curvature.
  const words = wordsOf(cost);
  const worths = new Float64Array(numCols);
  let count = 0;
  let mostWorth = -Infinity;
  for (let j = 0; j < numCols; j++) {
    const log = logs[numRows + j] + shifts[block[numRows + j]];
    if (log === Infinity || (cost[j] === 0 && !(curvature && curvature[j] > 0))) continue;
    const worth = cost[j] !== 0 ? log2At(words, j) + log : Math.log2(curvature![j]) + 2 * log;
    worths[count++] = worth;
    if (worth > mostWorth) mostWorth = worth;
  }
  const objective = median(worths.subarray(0, count)) ?? 0;

  // A block without amounts gets the units in which its least cost is the typical one.
  const unset = new Float64Array(logs.length).fill(-Infinity);
  for (let j = 0; j < numCols; j++) {
    const at = block[numRows + j];
    if (shifts[at] < Infinity || (cost[j] === 0 && !(curvature && curvature[j] > 0))) continue;
    const log = cost[j] !== 0 ? objective - log2At(words, j) : (objective - Math.log2(curvature![j])) / 2;
    unset[at] = Math.max(unset[at], log - logs[numRows + j]);
  }

  const all = new Float64Array(logs.length);
  let sum = 0;
  for (let k = 0; k < all.length; k++) {
    const at = block[k];
    const log = logs[k] + (shifts[at] < Infinity ? shifts[at] : unset[at] > -Infinity ? unset[at] : 0);
    all[k] = power(log);
    sum += log;
  }
  const amount = sum / Math.max(1, all.length);
  const mostCost = Math.max(0, mostWorth - objective);
  const away = (typical: number, above: number): number => Math.max(typical, -typical - above);
  return {
    row: all.subarray(0, numRows),
    col: all.subarray(numRows),
    objective: power(objective),
    amounts,
    costs: faintest(worths.subarray(0, count), objective, mostWorth),
    oddness: Math.max(
      1.5 * spread,
      away(amount, mostAmount),
      count > 0 ? away(objective - amount, mostCost) : 0,
    ),
  };
}

/** Found once for each problem. */
export function unitsOf(problem: Problem): Units {
  return known.get(problem) ?? known.set(problem, measure(problem)).get(problem)!;
}

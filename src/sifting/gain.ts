/** Whether sifting pays, in the predicted nanoseconds of sparse/cost.ts. */
import { factorCost, formingCost, vectorCost } from "../sparse/cost.js";
import type { Csc } from "../sparse/csc.js";
import type { Symbolic } from "../sparse/symbolic-types.js";

/** Sifting takes about three times the iterations, so each must be cheaper by more than that. */
export const LEAST_GAIN = 3.5;

/** A working set from an earlier solve mostly needs one round, and has a warm start. */
export const LEAST_GAIN_AGAIN = 1.5;

/** One column and one entry of A, in an iteration's passes and with their share of presolve and setting up. */
const COLUMN = 500;
const ENTRY = 75;

/** An iteration's share of what a round costs whatever its size. */
const ROUND = 1.5e6;

/** Later rounds have more columns, and so a fuller factor than the first. */
const GROWTH = 1.5;

/** The part of an iteration that grows with the columns. */
export function columnsCost({ numCols, starts }: Csc): number {
  let pairs = 0;
  for (let j = 0; j < numCols; j++) {
    const length = starts[j + 1] - starts[j];
    pairs += (length * (length - 1)) / 2;
  }
  return COLUMN * numCols + ENTRY * starts[numCols] + formingCost(pairs);
}

/** The rest, which is taken to be the same for the whole problem. */
export function systemCost({ size, flops, nonzeros }: Symbolic): number {
  return ROUND + vectorCost(size) + GROWTH * factorCost(flops, nonzeros);
}

/** Whether so many of these columns could gain enough, even if their factor cost nothing. */
export function mayGain(a: Csc, admitted: number): boolean {
  if (a.numRows === 0 || a.numCols < LEAST_GAIN * admitted) return false;
  const whole = columnsCost(a);
  return whole > LEAST_GAIN * (ROUND + (whole * admitted) / a.numCols);
}

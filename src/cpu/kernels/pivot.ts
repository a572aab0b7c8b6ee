import type { Real } from "./machine.js";

/** A few units of rounding: a pivot this far below its diagonal entry holds no correct digit. */
const CANCELLED: Real = 1e-15;

/** Outside this range a pivot or its inverse overflows in the products that follow. */
const SMALLEST: Real = 1e-150;
const LARGEST: Real = 1e300;

/**
 * The pivot to use, given the computed one and the diagonal entry of K that it came from, whose sign it
 * must have. Zero drops the component, as an infinite pivot would: its column of L and its entry of every
 * solution become zero. That is the right answer for a dependent row.
 */
export function choosePivot(computed: Real, formed: Real): Real {
  const size = formed < 0 ? -computed : computed;
  return size > CANCELLED * Math.abs(formed) && size > SMALLEST && size < LARGEST ? computed : 0;
}

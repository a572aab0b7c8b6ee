/** A sum this small beside its terms is rounding error: about two hundred units in the last place. */
export const ROUNDING = 5e-14;
/** An implied bound may be off by this share of 1 + its size, so that a tie survives rounding. */
export const TIE = 1e-11;
/** A violation up to this share of 1 + its terms is accepted: a hundredth of what the final check allows. */
export const FEASIBLE = 1e-9;
/** Infeasibility or a ray is claimed only beyond this share. Between the two, the solver decides. */
export const CERTAIN = 1e-7;

/** Whether a difference is rounding error, and also too small for the final check to see. */
export function isNegligible(difference: number, terms: number): boolean {
  return difference <= Math.min(ROUNDING * terms, FEASIBLE);
}

export function withoutNoise(sum: number, terms: number): number {
  return Math.abs(sum) <= ROUNDING * terms ? 0 : sum;
}

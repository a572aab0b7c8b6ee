import type { Real } from "../portable.js";
import type { Csc } from "../sparse/csc.js";

/**
 * A model in the one form that the solver's stages pass on: always minimised, infinite bounds as
 * ±Infinity, no stored zeros. Its duals satisfy z = c + Qx - Aᵀy, where y and z are positive at a lower
 * bound and negative at an upper one. Arrays may be the caller's own, so no stage writes to them.
 */
export interface Problem {
  readonly matrix: Csc;
  /** Both triangles of Q; undefined for a linear program. */
  readonly hessian: Csc | undefined;
  readonly cost: Float64Array;
  readonly offset: Real;
  readonly colLower: Float64Array;
  readonly colUpper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
}

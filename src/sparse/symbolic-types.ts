import type { Int, Real } from "../portable.js";

/**
 * The structure of the supernodal factor P K Pᵀ = L D Lᵀ, shared by both back ends.
 * All indices below are positions after the permutation. Supernodes are numbered in postorder.
 */
export interface Symbolic {
  readonly size: Int;
  /** `order[k]` is the index of K that is eliminated k-th; `position` is its inverse. */
  readonly order: Int32Array;
  readonly position: Int32Array;
  readonly numSupernodes: Int;
  /** Supernode s owns columns `firstColumn[s]` up to `firstColumn[s + 1]`. Its width has no cap. */
  readonly firstColumn: Int32Array;
  /** The parent in the supernodal elimination tree, or -1. */
  readonly parent: Int32Array;
  /** The rows of supernode s are `rows[rowStarts[s] .. rowStarts[s + 1])`: ascending, its own columns first. */
  readonly rowStarts: Int32Array;
  readonly rows: Int32Array;
  /** Entries of L, with the diagonal and the zeros that merging supernodes brings in. */
  readonly nonzeros: Real;
  /** Floating-point operations of one factorisation: the sum of the squared column counts. */
  readonly flops: Real;
}

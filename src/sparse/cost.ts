/** Predicted time of one interior-point iteration, in nanoseconds on one core. Only the ratios matter. */

/** One flop in a dense kernel. */
const FLOP = 0.1;
/** One entry of L, in the factorisation and in an iteration's triangular solves. */
const ENTRY = 6;
/** Adding one entry of a supernode's update to an ancestor. */
const SCATTER = 1;
/** Gathering and scattering one row of a supernode in the solves. */
const ROW = 12;
const SUPERNODE = 150;
/** One product in forming G W Gᵀ. */
const PRODUCT = 1.5;

/** A supernode of `width` columns with `below` rows under its diagonal block. */
export function supernodeCost(width: number, below: number): number {
  const entries = width * (below + (width + 1) / 2);
  const flops = width * (below * (below + width) + (width * width) / 3);
  return SUPERNODE + FLOP * flops + ENTRY * entries + below * (ROW + (SCATTER * below) / 2);
}

/** A whole factor, before its supernodes are known. */
export function factorCost({ flops, nonzeros }: { flops: number; nonzeros: number }): number {
  return FLOP * flops + ENTRY * nonzeros;
}

/** Forming the part of G W Gᵀ that comes from one column of G. */
export function formingCost(length: number): number {
  return (PRODUCT * length * (length + 1)) / 2;
}

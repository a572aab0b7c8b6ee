/**
 * Predicted time of one iteration (forming, a factorisation and six solves) on the CPU back end, in nanoseconds.
 * The constants are a least-squares fit to 28 Netlib, Kennington, Meszaros and Maros-Meszaros models on a 2 GHz
 * Xeon, good to about 20%. Only their ratios matter, and no decision reads the clock.
 */

import type { Real } from "../portable.js";

/** The most entries in a factor, 2 GiB in f64, and the most edges in a graph, whose analysis takes about as much. */
export const MAX_FACTOR_ENTRIES = 1 << 28;
export const MAX_EDGES = 1 << 26;

/** One flop in a dense kernel. */
const FLOP: Real = 0.24;
/** One entry of L, apart from its flops. */
const ENTRY: Real = 32;
/** Adding one entry of a supernode's update to an ancestor. */
const SCATTER: Real = 4.5;
/** Gathering and scattering one row of a supernode. */
const ROW: Real = 70;
const SUPERNODE: Real = 300;
/** One product in forming G W Gᵀ. */
const PRODUCT: Real = 4.5;
/** The vector operations on one row of K. */
const VECTOR: Real = 300;

/** Iterations over which an analysis must pay for itself. */
export const ITERATIONS = 30;

/** A supernode of `width` columns with `below` rows under its diagonal block. */
export function supernodeCost(width: Real, below: Real): Real {
  const entries = width * (below + (width + 1) / 2);
  const flops = width * (below * (below + width) + (width * width) / 3);
  return SUPERNODE + FLOP * flops + ENTRY * entries + below * (ROW + (SCATTER * below) / 2);
}

/** A whole factor, before its supernodes are known. */
export function factorCost(flops: Real, nonzeros: Real): Real {
  return FLOP * flops + ENTRY * nonzeros;
}

/** The most edges in a graph whose factor can cost `cost` or less: e entries in n columns take e² / n flops. */
export function affordableEdges(size: Real, cost: Real): Real {
  const quadratic = FLOP / Math.max(1, size);
  return (Math.sqrt(ENTRY * ENTRY + 4 * quadratic * cost) - ENTRY) / (2 * quadratic);
}

/** Forming the part of G W Gᵀ that comes from `pairs` pairs of entries that share a column of G. */
export function formingCost(pairs: Real): Real {
  return PRODUCT * pairs;
}

/** Forming from a dense block of G: for each entry of its product, one scatter and `width` multiplications. */
export function groupCost(width: Real, height: Real): Real {
  return 50 + height * (10 + 2 * width) + height * height * (1 + 0.2 * width);
}

/** A greedy ordering that visits `work` list entries, and its elimination tree. */
export function greedyTime(size: Real, edges: Real, work: Real): Real {
  return 20 * work + 30 * edges + 500 * size;
}

/** One nested dissection. The constant keeps it from small graphs, where trying it has not paid. */
export function dissectionTime(size: Real, edges: Real): Real {
  return 4e7 + 1000 * edges + 12_000 * size;
}

/** The part that no ordering changes, for a K of this order. */
export function vectorCost(size: Real): Real {
  return VECTOR * size;
}

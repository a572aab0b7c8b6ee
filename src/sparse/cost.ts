/**
 * Predicted time of one iteration (forming, a factorisation and six solves) on the CPU back end, in nanoseconds.
 * The constants are a least-squares fit to 28 Netlib, Kennington, Meszaros and Maros-Meszaros models on a 2 GHz
 * Xeon, good to about 20%. Only their ratios matter, and no decision reads the clock.
 */

import type { Graph } from "./graph.js";

/** The most entries in a factor, 2 GiB in f64, and the most edges in a graph, whose analysis takes about as much. */
export const MAX_FACTOR_ENTRIES = 2 ** 28;
export const MAX_EDGES = 2 ** 26;

/** One flop in a dense kernel. */
const FLOP = 0.24;
/** One entry of L, apart from its flops. */
const ENTRY = 32;
/** Adding one entry of a supernode's update to an ancestor. */
const SCATTER = 4.5;
/** Gathering and scattering one row of a supernode. */
const ROW = 70;
const SUPERNODE = 300;
/** One product in forming G W Gᵀ. */
const PRODUCT = 4.5;
/** The vector operations on one row of K. */
const VECTOR = 300;

/** Iterations over which an analysis must pay for itself. */
export const ITERATIONS = 30;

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

/** The most edges in a graph whose factor can cost `cost` or less: e entries in n columns take e² / n flops. */
export function affordableEdges(size: number, cost: number): number {
  const quadratic = FLOP / Math.max(1, size);
  return (Math.sqrt(ENTRY * ENTRY + 4 * quadratic * cost) - ENTRY) / (2 * quadratic);
}

/** Forming the part of G W Gᵀ that comes from `pairs` pairs of entries that share a column of G. */
export function formingCost(pairs: number): number {
  return PRODUCT * pairs;
}

/** A greedy ordering that visits `work` list entries, and its elimination tree. */
export function greedyTime({ size, starts }: Graph, work: number): number {
  return 20 * work + 30 * starts[size] + 500 * size;
}

/** One nested dissection, of which the constant part is compiling it. */
export function dissectionTime({ size, starts }: Graph): number {
  return 4e7 + 1000 * starts[size] + 12_000 * size;
}

/** The part that no ordering changes, for a K of this order. */
export function vectorCost(size: number): number {
  return VECTOR * size;
}

/**
 * The units of a matrix's rows and columns, as binary logarithms ρ and γ with log|aᵢⱼ| + γⱼ - ρᵢ near 0: a few
 * sweeps towards Curtis and Reid's least-squares solution. More would let long chains, such as xₖ₊₁ = xₖ / 2, drift
 * apart. Within a block of rows and columns that entries connect, any one number may be added to all of ρ and γ.
 */
import type { Budget } from "../budget.js";
import type { Csc } from "./csc.js";
import { DisjointSets } from "./disjoint-sets.js";

export interface Balance {
  /** ρ, and then γ. */
  readonly logs: Float64Array;
  /** For each row and then each column, one member of its block. */
  readonly block: Int32Array;
  /** The root mean square of log|aᵢⱼ|. */
  readonly spread: number;
}

const SWEEPS = 6;

/** The sweeps end once no ρ moves by this much. */
const SETTLED = 0.5;

const known = new WeakMap<Csc, Balance>();

/** Each number as two words, of which `log2At` reads the high one. */
export function wordsOf(values: Float64Array): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
}

/** log₂|values[p]| within 0.09, from its bits. A power of two shifts it exactly. */
export function log2At(words: Int32Array, p: number): number {
  return (words[2 * p + 1] & 0x7fffffff) / 0x100000 - 1023;
}

/** Sets each γ from ρ, and then each ρ from γ. Returns the largest move of a ρ. */
function sweep(a: Csc, logs: Float64Array, counts: Int32Array, sums: Float64Array): number {
  const { numRows, numCols, starts, indices } = a;
  const words = wordsOf(a.values);
  sums.fill(0);
  for (let j = 0; j < numCols; j++) {
    const start = starts[j];
    const end = starts[j + 1];
    let sum = 0;
    for (let p = start; p < end; p++) sum += logs[indices[p]] - log2At(words, p);
    const gamma = (logs[numRows + j] = sum / Math.max(1, end - start));
    for (let p = start; p < end; p++) sums[indices[p]] += log2At(words, p) + gamma;
  }
  let moved = 0;
  for (let i = 0; i < numRows; i++) {
    const rho = sums[i] / Math.max(1, counts[i]);
    moved = Math.max(moved, Math.abs(rho - logs[i]));
    logs[i] = rho;
  }
  return moved;
}

/** Joins the blocks, counts and sums each row's logarithms, and returns Σ log² and what column means explain of it. */
function survey(a: Csc, sets: DisjointSets, counts: Int32Array, sums: Float64Array): [number, number] {
  const { numRows, numCols, starts, indices } = a;
  const words = wordsOf(a.values);
  let squares = 0;
  let explained = 0;
  for (let j = 0; j < numCols; j++) {
    let sum = 0;
    for (let p = starts[j], end = starts[j + 1]; p < end; p++) {
      const log = log2At(words, p);
      sum += log;
      squares += log * log;
      sums[indices[p]] += log;
      counts[indices[p]]++;
      sets.join(indices[p], numRows + j);
    }
    explained += (sum * sum) / Math.max(1, starts[j + 1] - starts[j]);
  }
  return [squares, explained];
}

/** It yields between its passes over A. */
function* balancing(a: Csc): Generator<void> {
  const { numRows, numCols, starts } = a;
  const logs = new Float64Array(numRows + numCols);
  const sets = new DisjointSets(logs.length);
  const counts = new Int32Array(numRows);
  const sums = new Float64Array(numRows);
  const [squares, byColumns] = survey(a, sets, counts, sums);
  let byRows = 0;
  for (let i = 0; i < numRows; i++) byRows += (sums[i] * sums[i]) / Math.max(1, counts[i]);
  // Beginning on the side that explains more undoes any change of that side's units exactly.
  if (byRows > byColumns) for (let i = 0; i < numRows; i++) logs[i] = sums[i] / Math.max(1, counts[i]);
  for (let k = 0; k < SWEEPS && squares > 0; k++) {
    yield;
    if (sweep(a, logs, counts, sums) < SETTLED) break;
  }
  known.set(a, { logs, block: sets.flatten(), spread: Math.sqrt(squares / Math.max(1, starts[numCols])) });
}

/** Found once for each matrix. */
export function balanceOf(a: Csc): Balance {
  if (!known.has(a)) Array.from(balancing(a));
  return known.get(a)!;
}

/** Finds it in advance, with pauses. */
export async function prepareBalance(a: Csc, budget: Budget): Promise<void> {
  if (!known.has(a)) for (const _ of balancing(a)) if (budget.spend(a.values.length)) await budget.pause();
}

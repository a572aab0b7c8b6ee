/**
 * The units of a matrix's rows and columns, as binary logarithms ρ and γ with log|aᵢⱼ| + γⱼ - ρᵢ near 0: a few
 * sweeps towards Curtis and Reid's least-squares solution. More would let long chains, such as xₖ₊₁ = xₖ / 2, drift
 * apart. Within a block of rows and columns that entries connect, any one number may be added to all of ρ and γ.
 */
import { CHUNK_WORK } from "../chunk.js";
import { inChunks, type Steps } from "../steps.js";
import type { Csc } from "./csc.js";
import { DisjointSets } from "./disjoint-sets.js";
import { log2At, wordsOf } from "./logs.js";

export interface Balance {
  /** ρ, and then γ. */
  readonly logs: Float64Array;
  /** For each row and then each column, one member of its block. */
  readonly block: Int32Array;
  /** The root mean square of log|aᵢⱼ|. */
  readonly spread: number;
}

const SWEEPS = 5;

/** The sweeps end once no ρ moves by this much. */
const SETTLED = 1;

const known = new WeakMap<Csc, Balance>();

class Balancing {
  readonly logs: Float64Array;
  readonly sets: DisjointSets;
  /** For each row, its number of entries and the sum of their log|aᵢⱼ| + γⱼ. */
  private readonly counts: Int32Array;
  private readonly sums: Float64Array;
  private readonly a: Csc;
  private readonly words: Int32Array;
  /** Σ log², and how much of it the columns' means explain. */
  squares = 0;
  byColumns = 0;

  constructor(a: Csc) {
    this.a = a;
    this.words = wordsOf(a.values);
    this.logs = new Float64Array(a.numRows + a.numCols);
    this.sets = new DisjointSets(this.logs.length);
    this.counts = new Int32Array(a.numRows);
    this.sums = new Float64Array(a.numRows);
  }

  /** Joins the blocks of these columns, and sums their logarithms with γ = 0. */
  survey(from: number, to: number): void {
    const { words, sets, counts, sums } = this;
    const { numRows, starts, indices } = this.a;
    let squares = 0;
    for (let j = from; j < to; j++) {
      let sum = 0;
      for (let p = starts[j], end = starts[j + 1], set = numRows + j; p < end; p++) {
        const i = indices[p];
        const log = log2At(words, p);
        sum += log;
        squares += log * log;
        sums[i] += log;
        counts[i]++;
        set = sets.join(set, i);
      }
      if (sum !== 0) this.byColumns += (sum * sum) / (starts[j + 1] - starts[j]);
    }
    this.squares += squares;
  }

  /** How much of Σ log² the rows' means explain. */
  byRows(): number {
    const { counts, sums } = this;
    let explained = 0;
    for (let i = 0; i < sums.length; i++) explained += (sums[i] * sums[i]) / Math.max(1, counts[i]);
    return explained;
  }

  /** Sets each γ from ρ. */
  setColumns(from: number, to: number): void {
    const { words, logs, sums } = this;
    const { numRows, starts, indices } = this.a;
    for (let j = from; j < to; j++) {
      const start = starts[j];
      const end = starts[j + 1];
      let sum = 0;
      for (let p = start; p < end; p++) sum += logs[indices[p]] - log2At(words, p);
      const gamma = (logs[numRows + j] = sum / Math.max(1, end - start));
      for (let p = start; p < end; p++) sums[indices[p]] += log2At(words, p) + gamma;
    }
  }

  /** Moves each ρ this share of the way to what the sums ask, clears them, and returns the largest way. */
  setRows(share: number): number {
    const { logs, counts, sums } = this;
    let moved = 0;
    for (let i = 0; i < sums.length; i++) {
      const way = sums[i] / Math.max(1, counts[i]) - logs[i];
      moved = Math.max(moved, Math.abs(way));
      logs[i] += share * way;
      sums[i] = 0;
    }
    return moved;
  }
}

/** Found once for each matrix. */
export function* balanceOf(a: Csc): Steps<Balance> {
  if (known.has(a)) return known.get(a)!;
  const { numCols } = a;
  const entries = Math.max(1, a.starts[numCols]);
  const chunk = Math.ceil((CHUNK_WORK * numCols) / (entries + numCols));
  const work = new Balancing(a);
  yield* inChunks(numCols, (from, to) => work.survey(from, to), chunk);
  // Beginning on the side that explains more undoes any change of that side's units exactly.
  work.setRows(Number(work.byRows() > work.byColumns));
  for (let k = 0; k < SWEEPS && work.squares > 0; k++) {
    yield* inChunks(numCols, (from, to) => work.setColumns(from, to), chunk);
    if (work.setRows(1) < SETTLED) break;
  }
  const balance = { logs: work.logs, block: work.sets.flatten(), spread: Math.sqrt(work.squares / entries) };
  known.set(a, balance);
  return balance;
}

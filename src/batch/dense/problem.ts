/**
 * One problem of a batch, dense and to be minimised. A column's bounds and a row's are treated alike, as
 * *constraints* lower ≤ Cx ≤ upper with C = [I; A]. So a vector holds the columns' entries, and from `width` on the rows'.
 */
import { INFINITE_BOUND } from "../../model/fields.js";
import type { Int, Real } from "../../portable.js";
import { clear, Dense, larger, smaller } from "./machine.js";
import { Field, Verdict, type Chunk, type Shape } from "./types.js";

/** Q[i,j] and Q[j,i] may differ by this share of their scale, as in any model. */
const ASYMMETRY = 1e-12;

/** A bound this small beside the largest row bound is a zero that was rounded. */
const ROUNDED_ZERO = 1e-13;

export function startOf(chunk: Chunk, field: Field, index: Int): Int {
  return chunk.starts[field] + index * chunk.strides[field];
}

export class DenseProblem {
  readonly shape: Shape;
  readonly numCols: Int;
  /** `numCols` and `numRows` made even. The entry that this adds is zero, and has no bounds. */
  readonly width: Int;
  readonly height: Int;
  /** Of a vector. */
  readonly length: Int;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rows: Dense;
  readonly columns: Dense;
  readonly hessian: Dense;
  /** The least magnitude of a bound that is not zero. */
  leastBound: Real = Infinity;
  /** 1 for a row with an entry that is not zero. */
  private readonly filled: Uint8Array;

  constructor(shape: Shape) {
    const width = (shape.numCols + 1) & ~1;
    const height = (shape.numRows + 1) & ~1;
    this.shape = shape;
    this.numCols = shape.numCols;
    this.width = width;
    this.height = height;
    this.length = width + height;
    this.cost = new Float64Array(width);
    this.lower = new Float64Array(width + height).fill(-Infinity);
    this.upper = new Float64Array(width + height).fill(Infinity);
    this.rows = new Dense(shape.numRows, width);
    this.columns = new Dense(shape.numCols, height);
    this.hessian = new Dense(shape.numCols, width);
    this.filled = new Uint8Array(shape.numRows);
  }

  /** The bound that a multiplier of this sign belongs to. */
  // @inline
  boundOf(k: Int, dual: Real): Real {
    return dual > 0 ? this.lower[k] : this.upper[k];
  }

  /** Sets the rows' part of a vector to A times its columns' part. */
  extendToRows(vector: Float64Array): void {
    clear(vector, this.width, this.height);
    this.columns.addRows(vector, this.width, vector, 0);
  }

  /** Unsure for a problem that is yet to be solved. One with crossed bounds is infeasible. */
  loadVectors(chunk: Chunk, index: Int): Verdict {
    const { numbers } = chunk;
    const { numCols, numRows, sign } = this.shape;
    const costs = startOf(chunk, Field.ColCost, index);
    for (let j = 0; j < numCols; j++) {
      if (!Number.isFinite(numbers[costs + j])) return Verdict.Invalid;
      this.cost[j] = sign * numbers[costs + j];
    }
    this.leastBound = Infinity;
    const colLower = startOf(chunk, Field.ColLower, index);
    const rowLower = startOf(chunk, Field.RowLower, index);
    const cols = this.loadBounds(0, numCols, numbers, colLower, startOf(chunk, Field.ColUpper, index));
    const rows = this.loadBounds(
      this.width,
      numRows,
      numbers,
      rowLower,
      startOf(chunk, Field.RowUpper, index),
    );
    return cols === Verdict.Unsure || rows === Verdict.Invalid ? rows : cols;
  }

  /** False if a number is not finite. */
  loadMatrix(numbers: Float64Array, at: Int): boolean {
    const { rows, columns, width, height } = this;
    const entries = this.shape.matrixEntries;
    const filled = this.filled.fill(0);
    for (let p = 0; p < entries.length; p += 2) {
      const value = numbers[at + (p >> 1)];
      if (!Number.isFinite(value)) return false;
      rows.values[entries[p] * width + entries[p + 1]] = value;
      columns.values[entries[p + 1] * height + entries[p]] = value;
      if (value !== 0) filled[entries[p]] = 1;
    }
    return true;
  }

  /** False if a number is not finite, or Q is not symmetric. */
  loadHessian(numbers: Float64Array, at: Int): boolean {
    const { hessianEntries: entries, square, sign } = this.shape;
    const { values, width } = this.hessian;
    if (square) clear(values, 0, values.length);
    for (let p = 0; p < entries.length; p += 2) {
      const value = sign * numbers[at + (p >> 1)];
      if (!Number.isFinite(value)) return false;
      values[entries[p] * width + entries[p + 1]] = value;
      if (!square) values[entries[p + 1] * width + entries[p]] = value;
    }
    return !square || this.symmetrise();
  }

  /** Frees each empty row that 0 satisfies. It has no units of its own, in which 0 ≤ -1e-17 could be seen to be rounding. */
  dropEmptyRows(): void {
    const { filled, width, lower, upper } = this;
    let allowed: Real = -1;
    for (let k = width; k < width + filled.length; k++) {
      if (filled[k - width] !== 0) continue;
      if (allowed < 0) allowed = smaller(this.shape.tolerance, ROUNDED_ZERO * this.largestRowBound());
      if (lower[k] > allowed || upper[k] < -allowed) continue;
      lower[k] = -Infinity;
      upper[k] = Infinity;
    }
  }

  /** Leaves only the question whether there is a feasible point. */
  dropObjective(): void {
    this.cost.fill(0);
    this.hessian.values.fill(0);
  }

  private largestRowBound(): Real {
    const { lower, upper } = this;
    let largest: Real = 0;
    for (let k = this.width; k < this.length; k++) {
      if (lower[k] > -Infinity) largest = larger(largest, Math.abs(lower[k]));
      if (upper[k] < Infinity) largest = larger(largest, Math.abs(upper[k]));
    }
    return largest;
  }

  private loadBounds(to: Int, count: Int, numbers: Float64Array, lowers: Int, uppers: Int): Verdict {
    let verdict = Verdict.Unsure;
    for (let k = 0; k < count; k++) {
      const lower = numbers[lowers + k];
      const upper = numbers[uppers + k];
      if (!(lower < INFINITE_BOUND && upper > -INFINITE_BOUND)) return Verdict.Invalid;
      if (lower > upper) verdict = Verdict.Infeasible;
      if (lower !== 0) this.leastBound = smaller(this.leastBound, Math.abs(lower));
      if (upper !== 0) this.leastBound = smaller(this.leastBound, Math.abs(upper));
      this.lower[to + k] = lower > -INFINITE_BOUND ? lower : -Infinity;
      this.upper[to + k] = upper < INFINITE_BOUND ? upper : Infinity;
    }
    return verdict;
  }

  /** A square's two halves must agree, and are averaged. */
  private symmetrise(): boolean {
    const { values, width } = this.hessian;
    for (let j = 0; j < this.numCols; j++) {
      for (let i = 0; i < j; i++) {
        const here = values[i * width + j];
        const mirror = values[j * width + i];
        if (here === mirror) continue;
        const scale = Math.sqrt(Math.abs(values[i * width + i] * values[j * width + j]));
        if (Math.abs(here - mirror) > ASYMMETRY * (Math.abs(here) + scale)) return false;
        values[i * width + j] = 0.5 * here + 0.5 * mirror;
        values[j * width + i] = 0.5 * here + 0.5 * mirror;
      }
    }
    return true;
  }
}

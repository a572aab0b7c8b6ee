/** The matrix K of types.ts, as far as the pattern and the values of A and Q fix it. */
import type { Budget } from "../budget.js";
import { truncate, type Int } from "../portable.js";
import { allocateCsc, selectColumns, type Csc } from "../sparse/csc.js";
import { accumulate } from "../sparse/graph.js";
import type { Symbolic } from "../sparse/symbolic-types.js";

/** The parts of K that do not change between iterations. */
export interface SystemShape {
  /** m, and the order of K. Index m + k of K belongs to column `border[k]` of A. */
  readonly numRows: Int;
  readonly size: Int;
  /** The columns of A in E and in B, each ascending. */
  readonly eliminated: Int32Array;
  readonly border: Int32Array;
  /** A_E: m rows, one column for each of `eliminated`. It is A itself when there is no border. */
  readonly g: Csc;
  /** F: `size` x `size`, both triangles, no diagonal. It has no entries when there is no border. */
  readonly coupling: Csc;
}

/** What a back end is built from. */
export interface SystemPlan {
  readonly shape: SystemShape;
  /** Undefined asks for matrix-free iteration on the diagonal. */
  readonly symbolic: Symbolic | undefined;
  /**
   * Present where the factor costs so many steps of CG that the CPU should first try to do without it.
   * `symbolic` then has only a quick ordering, and this gives the best one.
   */
  readonly improve?: (budget: Budget) => Promise<Symbolic>;
}

/** The columns that have an off-diagonal entry in Q, ascending. Every border holds them. */
export function coupledColumns(hessian: Csc | undefined): Int32Array {
  if (!hessian) return new Int32Array(0);
  const { numCols, starts, indices } = hessian;
  const columns = new Int32Array(numCols);
  let count = 0;
  for (let j = 0; j < numCols; j++) {
    const length = starts[j + 1] - starts[j];
    if (length > 1 || (length === 1 && indices[starts[j]] !== j)) columns[count++] = j;
  }
  return truncate(columns, count);
}

/**
 * Splits A around `border`, which ascends and holds all of `coupledColumns(hessian)`.
 * Q may have fewer columns than A: the rest are zero.
 */
export function buildShape(a: Csc, hessian: Csc | undefined, border: Int32Array): SystemShape {
  const eliminated = new Int32Array(a.numCols - border.length);
  for (let j = 0, k = 0; j < a.numCols; j++) {
    if (k < border.length && border[k] === j) k++;
    else eliminated[j - k] = j;
  }
  return {
    numRows: a.numRows,
    size: a.numRows + border.length,
    eliminated,
    border,
    g: border.length === 0 ? a : selectColumns(a, eliminated),
    coupling: buildCoupling(a, hessian, border),
  };
}

/** F, with ascending indices: a row's column holds its part of A_Bᵀ, a border column its part of A_B and -Q. */
function buildCoupling(a: Csc, hessian: Csc | undefined, border: Int32Array): Csc {
  const m = a.numRows;
  const size = m + border.length;
  if (border.length === 0) return allocateCsc(size, size);
  const q = hessian ? hessian : allocateCsc(0, 0);
  const indexInK = new Int32Array(q.numCols);
  const starts = new Int32Array(size + 1);
  for (let k = 0; k < border.length; k++) {
    const j = border[k];
    for (let p = a.starts[j]; p < a.starts[j + 1]; p++) starts[a.indices[p] + 1]++;
    starts[m + k + 1] = a.starts[j + 1] - a.starts[j];
    if (j >= q.numCols) continue;
    indexInK[j] = m + k;
    for (let p = q.starts[j]; p < q.starts[j + 1]; p++) if (q.indices[p] !== j) starts[m + k + 1]++;
  }
  const indices = new Int32Array(accumulate(starts));
  const values = new Float64Array(indices.length);
  const next = starts.slice(0, m);
  for (let k = 0; k < border.length; k++) {
    const j = border[k];
    let end = starts[m + k];
    for (let p = a.starts[j]; p < a.starts[j + 1]; p++) {
      const i = a.indices[p];
      indices[end] = i;
      indices[next[i]] = m + k;
      values[end++] = values[next[i]++] = a.values[p];
    }
    if (j >= q.numCols) continue;
    for (let p = q.starts[j]; p < q.starts[j + 1]; p++) {
      if (q.indices[p] === j) continue;
      indices[end] = indexInK[q.indices[p]];
      values[end++] = -q.values[p];
    }
  }
  return { numRows: size, numCols: size, starts, indices, values };
}

import { truncate, type Int, type Real } from "../portable.js";

/** A sparse matrix by columns. Within a column the row indices ascend and none repeats. */
export interface Csc {
  readonly numRows: Int;
  readonly numCols: Int;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** Room for `nonzeros` entries, all columns empty. */
export function allocateCsc(numRows: Int, numCols: Int, nonzeros: Int = 0): Csc {
  return {
    numRows,
    numCols,
    starts: new Int32Array(numCols + 1),
    indices: new Int32Array(nonzeros),
    values: new Float64Array(nonzeros),
  };
}

export function bytesOf(a: Csc | undefined): number {
  return a ? a.starts.byteLength + a.indices.byteLength + a.values.byteLength : 0;
}

/** The matrix without its spare room. It takes over the arrays. */
export function trimmed(a: Csc): Csc {
  const { numRows, numCols, starts, indices, values } = a;
  const nonzeros = starts[numCols];
  return {
    numRows,
    numCols,
    starts,
    indices: truncate(indices, nonzeros),
    values: truncate(values, nonzeros),
  };
}

/** Aᵀ. Its indices ascend even where those of A do not. */
export function transpose(a: Csc): Csc {
  const { numRows, numCols, starts, indices, values } = a;
  const nonzeros = starts[numCols];
  const t = allocateCsc(numCols, numRows, nonzeros);
  for (let p = 0; p < nonzeros; p++) t.starts[indices[p] + 1]++;
  for (let i = 0; i < numRows; i++) t.starts[i + 1] += t.starts[i];
  const next = t.starts.slice(0, numRows);
  for (let j = 0; j < numCols; j++) {
    for (let p = starts[j], end = starts[j + 1]; p < end; p++) {
      const q = next[indices[p]]++;
      t.indices[q] = j;
      t.values[q] = values[p];
    }
  }
  return t;
}

/** out += factor · A x */
export function addProduct(a: Csc, x: Float64Array, factor: Real, out: Float64Array): void {
  const { numCols, starts, indices, values } = a;
  for (let j = 0; j < numCols; j++) {
    const xj = factor * x[j];
    if (xj === 0) continue;
    for (let p = starts[j], end = starts[j + 1]; p < end; p++) out[indices[p]] += values[p] * xj;
  }
}

/** out += factor · Aᵀ y */
export function addTransposedProduct(a: Csc, y: Float64Array, factor: Real, out: Float64Array): void {
  const { numCols, starts, indices, values } = a;
  for (let j = 0; j < numCols; j++) {
    let sum: Real = 0;
    for (let p = starts[j], end = starts[j + 1]; p < end; p++) sum += values[p] * y[indices[p]];
    out[j] += factor * sum;
  }
}

/** These columns of A, in this order. */
export function selectColumns(a: Csc, columns: Int32Array): Csc {
  let nonzeros = 0;
  for (let k = 0; k < columns.length; k++) nonzeros += a.starts[columns[k] + 1] - a.starts[columns[k]];
  const selected = allocateCsc(a.numRows, columns.length, nonzeros);
  for (let k = 0, q = 0; k < columns.length; k++) {
    for (let p = a.starts[columns[k]], end = a.starts[columns[k] + 1]; p < end; p++, q++) {
      selected.indices[q] = a.indices[p];
      selected.values[q] = a.values[p];
    }
    selected.starts[k + 1] = q;
  }
  return selected;
}

/** The rows and columns `kept` of a square matrix, padded with zeros to this order. Undefined if that is all zero. */
export function principalPart(a: Csc, kept: Int32Array, order: Int): Csc | undefined {
  const { numCols, starts, indices, values } = a;
  const position = new Int32Array(numCols).fill(-1);
  let room = 0;
  for (let k = 0; k < kept.length; k++) {
    position[kept[k]] = k;
    room += starts[kept[k] + 1] - starts[kept[k]];
  }
  const part = allocateCsc(order, order, room);
  let size = 0;
  for (let k = 0; k < kept.length; k++) {
    for (let p = starts[kept[k]]; p < starts[kept[k] + 1]; p++) {
      if (position[indices[p]] < 0) continue;
      part.indices[size] = position[indices[p]];
      part.values[size++] = values[p];
    }
    part.starts[k + 1] = size;
  }
  for (let k = kept.length; k < order; k++) part.starts[k + 1] = size;
  return size === 0 ? undefined : trimmed(part);
}

/** The diagonal of a square matrix. */
export function diagonalOf(a: Csc): Float64Array {
  const { numCols, starts, indices, values } = a;
  const diagonal = new Float64Array(numCols);
  for (let j = 0; j < numCols; j++) {
    // Indices ascend, so the diagonal is at most j entries in. In a dense column it is just there.
    let p: Int = Math.min(starts[j] + j, starts[j + 1] - 1);
    while (p >= starts[j] && indices[p] > j) p--;
    if (p >= starts[j] && indices[p] === j) diagonal[j] = values[p];
  }
  return diagonal;
}

/** A sparse matrix by columns. Within a column the row indices ascend and none repeats. */
export interface Csc {
  readonly numRows: number;
  readonly numCols: number;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** Room for `nonzeros` entries, all columns empty. */
export function allocateCsc(numRows: number, numCols: number, nonzeros = 0): Csc {
  return {
    numRows,
    numCols,
    starts: new Int32Array(numCols + 1),
    indices: new Int32Array(nonzeros),
    values: new Float64Array(nonzeros),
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
export function addProduct(a: Csc, x: Float64Array, factor: number, out: Float64Array): void {
  const { numCols, starts, indices, values } = a;
  for (let j = 0; j < numCols; j++) {
    const xj = factor * x[j];
    if (xj === 0) continue;
    for (let p = starts[j], end = starts[j + 1]; p < end; p++) out[indices[p]] += values[p] * xj;
  }
}

/** out += factor · Aᵀ y */
export function addTransposedProduct(a: Csc, y: Float64Array, factor: number, out: Float64Array): void {
  const { numCols, starts, indices, values } = a;
  for (let j = 0; j < numCols; j++) {
    let sum = 0;
    for (let p = starts[j], end = starts[j + 1]; p < end; p++) sum += values[p] * y[indices[p]];
    out[j] += factor * sum;
  }
}

/** The diagonal of a square matrix. */
export function diagonalOf({ numCols, starts, indices, values }: Csc): Float64Array {
  const diagonal = new Float64Array(numCols);
  for (let j = 0; j < numCols; j++) {
    for (let p = starts[j]; p < starts[j + 1]; p++) if (indices[p] === j) diagonal[j] = values[p];
  }
  return diagonal;
}

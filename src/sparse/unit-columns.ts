import { allocateCsc, type Csc } from "./csc.js";

/** A, and then row by row a column side · eᵢ for each side, 1 and then -1, that is wanted. */
export function withUnitColumns(a: Csc, wanted: (row: number, side: number) => boolean): Csc {
  const { numRows } = a;
  let added = 0;
  for (let i = 0; i < numRows; i++) added += Number(wanted(i, 1)) + Number(wanted(i, -1));
  let size = a.starts[a.numCols];
  const out = allocateCsc(numRows, a.numCols + added, size + added);
  out.starts.set(a.starts);
  out.indices.set(a.indices.subarray(0, size));
  out.values.set(a.values.subarray(0, size));
  for (let i = 0, j = a.numCols; i < numRows; i++) {
    for (const side of [1, -1]) {
      if (!wanted(i, side)) continue;
      out.indices[size] = i;
      out.values[size++] = side;
      out.starts[++j] = size;
    }
  }
  return out;
}

/** K as the GPU applies it: q = [F  G] [p; W Gᵀ p] + h ∘ p, with K's indices in the factor's order. */
import { allocateCsc, type Csc, transpose } from "../sparse/csc.js";
import type { SystemShape } from "../system/shape.js";

export interface Operator {
  /** G, with `size` rows. */
  readonly columns: Csc;
  /** Column i holds row i of [F  G]. */
  readonly rows: Csc;
}

export function permuteOperator({ size, g, coupling }: SystemShape, position: Int32Array): Operator {
  const moved = (matrix: Csc): Csc => {
    const indices = matrix.indices.subarray(0, matrix.starts[matrix.numCols]).map((i) => position[i]);
    return transpose({ ...matrix, numRows: size, indices });
  };
  const gRows = moved(g);
  // F is symmetric, so moving and transposing it twice permutes both sides.
  const fRows = moved(moved(coupling));
  const rows = allocateCsc(size + g.numCols, size, gRows.indices.length + fRows.indices.length);
  let at = 0;
  const append = ({ starts, indices, values }: Csc, i: number, offset: number): void => {
    for (let p = starts[i]; p < starts[i + 1]; p++, at++) {
      rows.indices[at] = offset + indices[p];
      rows.values[at] = values[p];
    }
  };
  for (let i = 0; i < size; i++) {
    append(fRows, i, 0);
    append(gRows, i, size);
    rows.starts[i + 1] = at;
  }
  return { columns: transpose(gRows), rows };
}

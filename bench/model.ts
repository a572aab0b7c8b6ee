/** Reads a `Model` as its documentation defines it, without the solver's code. */
import type { Hessian, Model, SparseMatrix } from "../src/model/types.js";

export const bound = (value: number) => (Math.abs(value) >= 1e20 ? value * Infinity : value);

export const isMaximized = ({ sense }: Model) => sense === "maximize" || sense === -1;

export function forEachEntry(
  { format, starts, indices, values }: SparseMatrix | Hessian,
  visit: (row: number, column: number, value: number) => void,
): void {
  for (let line = 0; line + 1 < starts.length; line++) {
    for (let p = starts[line]; p < starts[line + 1]; p++) {
      if (format === "csr") visit(line, indices[p], values[p]);
      else visit(indices[p], line, values[p]);
    }
  }
}

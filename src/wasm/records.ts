/** The records that several stages take or return. */
import type { Problem } from "../model/problem.js";
import type { Csc } from "../sparse/csc.js";
import { int, ints, optional, real, reals, record } from "./codec.js";

export const csc = record<Csc>({ numRows: int, numCols: int, starts: ints, indices: ints, values: reals });

export const problem = record<Problem>({
  matrix: csc,
  hessian: optional(csc),
  cost: reals,
  offset: real,
  colLower: reals,
  colUpper: reals,
  rowLower: reals,
  rowUpper: reals,
});

/** A caller's A and Q, checked and brought to `Csc`: indices ascending, no repeats, no stored zeros. */
import { allocateCsc, transpose, type Csc } from "../sparse/csc.js";
import { checkKeys, checkLength, finiteNumbers, invalid, show } from "./fields.js";
import type { Hessian, SparseMatrix } from "./types.js";

type Packed = Pick<SparseMatrix, "starts" | "indices" | "values">;
type Axis = { readonly size: number; readonly field: "numRows" | "numCols"; readonly noun: string };

/** Q[i,j] and Q[j,i] may differ by this share of their scale: the rounding of a computed BᵀB. */
const ASYMMETRY = 1e-12;

const rowAxis = (size: number): Axis => ({ size, field: "numRows", noun: "row" });
const colAxis = (size: number): Axis => ({ size, field: "numCols", noun: "column" });

export function checkMatrix(matrix: SparseMatrix, numRows: number, numCols: number): Csc {
  checkKeys(matrix, "matrix", ["format", "numRows", "numCols", "starts", "indices", "values"]);
  checkSize(matrix.numRows, "matrix.numRows", rowAxis(numRows));
  checkSize(matrix.numCols, "matrix.numCols", colAxis(numCols));
  if (matrix.format === "csc") return checkPacked(matrix, "matrix", colAxis(numCols), rowAxis(numRows));
  if (matrix.format === "csr")
    return transpose(checkPacked(matrix, "matrix", rowAxis(numRows), colAxis(numCols)));
  throw invalid("matrix.format", `must be "csc" or "csr", not ${show(matrix.format)}`);
}

/** Both triangles of `sign` · Q, or undefined when Q has no entries. */
export function checkHessian(hessian: Hessian, numCols: number, sign: number): Csc | undefined {
  checkKeys(hessian, "hessian", ["format", "dimension", "starts", "indices", "values"]);
  if (hessian.format !== "triangular" && hessian.format !== "square") {
    throw invalid("hessian.format", `must be "triangular" or "square", not ${show(hessian.format)}`);
  }
  if (hessian.dimension === 0 && hessian.values?.length === 0) return undefined;
  const columns = colAxis(numCols);
  checkSize(hessian.dimension, "hessian.dimension", columns);
  const given = checkPacked(hessian, "hessian", columns, { ...columns, noun: "row" });
  const q = withoutZeros(symmetrise(given, hessian.format === "square", sign));
  return q.values.length > 0 ? q : undefined;
}

function checkSize(given: number | undefined, field: string, axis: Axis): void {
  if (given === undefined || given === axis.size) return;
  throw invalid(field, `is ${show(given)}, but ${axis.field} is ${axis.size}`);
}

/** The matrix whose columns are the packed `major` slices. */
function checkPacked(packed: Packed, field: string, major: Axis, minor: Axis): Csc {
  checkLength(packed.starts, `${field}.starts`, major.size + 1, `${major.field} + 1`);
  const starts = checkStarts(packed.starts, `${field}.starts`);
  for (const key of ["indices", "values"] as const) {
    checkLength(packed[key], `${field}.${key}`, starts[major.size], `the last of ${field}.starts`);
  }
  const indices = checkIndices(packed.indices, `${field}.indices`, minor);
  const values = finiteNumbers(packed.values, `${field}.values`);
  const a = { numRows: minor.size, numCols: major.size, starts, indices, values };
  if (ascends(a)) return withoutZeros(a);
  checkRepeats(a, `${field}.indices`, major, minor);
  return transpose(transpose(withoutZeros(a)));
}

function checkStarts(starts: ArrayLike<number>, field: string): Int32Array {
  if (starts[0] !== 0) throw invalid(field, `must be 0, not ${show(starts[0])}`, 0);
  for (let j = 1; j < starts.length; j++) {
    const start = starts[j];
    if (typeof start === "number" && (start | 0) === start && start >= starts[j - 1]) continue;
    throw invalid(field, `must be a whole number, ${starts[j - 1]} or more, not ${show(start)}`, j);
  }
  return starts instanceof Int32Array ? starts : new Int32Array(starts);
}

function checkIndices(indices: ArrayLike<number>, field: string, { size, noun }: Axis): Int32Array {
  for (let p = 0; p < indices.length; p++) {
    const index = indices[p];
    if (typeof index === "number" && (index | 0) === index && index >= 0 && index < size) continue;
    throw invalid(field, `is ${show(index)}, but the model has ${size} ${noun}s, counted from 0`, p);
  }
  return indices instanceof Int32Array ? indices : new Int32Array(indices);
}

function ascends({ numCols, starts, indices }: Csc): boolean {
  for (let j = 0; j < numCols; j++) {
    for (let p = starts[j] + 1, end = starts[j + 1]; p < end; p++)
      if (indices[p] <= indices[p - 1]) return false;
  }
  return true;
}

function checkRepeats({ starts, indices }: Csc, field: string, major: Axis, minor: Axis): void {
  const lastSeenIn = new Int32Array(minor.size).fill(-1);
  for (let j = 0; j < major.size; j++) {
    for (let p = starts[j], end = starts[j + 1]; p < end; p++) {
      const i = indices[p];
      if (lastSeenIn[i] === j) throw invalid(field, `repeats ${minor.noun} ${i} in ${major.noun} ${j}`, p);
      lastSeenIn[i] = j;
    }
  }
}

function withoutZeros(a: Csc): Csc {
  const { numRows, numCols, starts, indices, values } = a;
  let nonzeros = 0;
  for (let p = 0; p < values.length; p++) if (values[p] !== 0) nonzeros++;
  if (nonzeros === values.length) return a;
  const kept = allocateCsc(numRows, numCols, nonzeros);
  for (let j = 0, q = 0; j < numCols; j++) {
    for (let p = starts[j], end = starts[j + 1]; p < end; p++) {
      if (values[p] === 0) continue;
      kept.indices[q] = indices[p];
      kept.values[q++] = values[p];
    }
    kept.starts[j + 1] = q;
  }
  return kept;
}

/** Merges Q with Qᵀ: a square's two halves are averaged, a triangle is mirrored. Spare room holds zeros. */
function symmetrise(q: Csc, square: boolean, sign: number): Csc {
  const n = q.numCols;
  const t = transpose(q);
  const scale = diagonalRoots(q);
  const full = allocateCsc(n, n, 2 * q.values.length);
  for (let j = 0, count = 0; j < n; j++) {
    const qEnd = q.starts[j + 1];
    const tEnd = t.starts[j + 1];
    for (let p = q.starts[j], r = t.starts[j]; p < qEnd || r < tEnd;) {
      const i = Math.min(p < qEnd ? q.indices[p] : n, r < tEnd ? t.indices[r] : n);
      const here = p < qEnd && q.indices[p] === i ? q.values[p++] : 0;
      const mirror = r < tEnd && t.indices[r] === i ? t.values[r++] : 0;
      if (square && Math.abs(here - mirror) > ASYMMETRY * (Math.abs(here) + scale[i] * scale[j])) {
        throw invalid("hessian", `is not symmetric: Q[${i}, ${j}] is ${here} but Q[${j}, ${i}] is ${mirror}`);
      }
      if (!square && i !== j && here !== 0 && mirror !== 0) {
        throw invalid(
          "hessian",
          `is "triangular" but holds both Q[${i}, ${j}] and Q[${j}, ${i}]; use "square"`,
        );
      }
      full.indices[count] = i;
      full.values[count++] = sign * (square ? here / 2 + mirror / 2 : here || mirror);
    }
    full.starts[j + 1] = count;
  }
  return full;
}

/** √|Q[j,j]|. In a semidefinite Q the product of two of these bounds the entry between them. */
function diagonalRoots({ numCols, starts, indices, values }: Csc): Float64Array {
  const roots = new Float64Array(numCols);
  for (let j = 0; j < numCols; j++) {
    for (let p = starts[j]; p < starts[j + 1]; p++)
      if (indices[p] === j) roots[j] = Math.sqrt(Math.abs(values[p]));
  }
  return roots;
}

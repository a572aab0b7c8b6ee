/**
 * The problem as the loop sees it, scaled:
 *
 *     minimise offset + cᵀx + ½xᵀQx   with   Ax = b   and   lower ≤ x ≤ upper.
 *
 * Fixed columns and free rows are left out. An inequality row becomes aᵀx - s = 0, where the slack s has
 * the row's bounds and comes after the other columns.
 */
import type { Problem } from "../model/problem.js";
import type { Solution } from "../model/types.js";
import type { Int } from "../portable.js";
import { addProduct, allocateCsc, type Csc } from "../sparse/csc.js";
import { chooseScales, type Scales } from "./equilibrate.js";

/** The finite bounds as one list. Bound k says: sign[k] · (x[column[k]] - value[k]) ≥ 0. */
export interface Bounds {
  readonly count: Int;
  readonly column: Int32Array;
  readonly sign: Int8Array;
  readonly value: Float64Array;
}

/** The part of the form that costs and bounds leave alone, while the same ones stay fixed, free or equal. */
export interface Layout {
  readonly a: Csc;
  readonly q: Csc | undefined;
  /** The problem's index of each row, and of each column before the slacks. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** The problem's row of each slack. */
  readonly slacks: Int32Array;
  /** By the problem's indices. */
  readonly scales: Scales;
}

export interface StandardForm extends Layout {
  readonly problem: Problem;
  readonly b: Float64Array;
  readonly c: Float64Array;
  readonly offset: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly bounds: Bounds;
}

export function indicesWhere(count: number, holds: (index: number) => boolean): Int32Array {
  const found = new Int32Array(count);
  let size = 0;
  for (let index = 0; index < count; index++) if (holds(index)) found[size++] = index;
  return found.subarray(0, size);
}

/** Shortest first. A pass over A then runs its inner loop equally often many times in a row, which a CPU predicts. */
function byLength({ starts }: Csc, columns: Int32Array): Int32Array {
  const longest = 32;
  const length = (j: number): number => Math.min(starts[j + 1] - starts[j], longest);
  const next = new Int32Array(longest + 2);
  for (let k = 0; k < columns.length; k++) next[length(columns[k]) + 1]++;
  for (let size = 0; size < longest; size++) next[size + 1] += next[size];
  const sorted = new Int32Array(columns.length);
  for (let k = 0; k < columns.length; k++) sorted[next[length(columns[k])]++] = columns[k];
  return sorted;
}

function sameIndices(a: Int32Array, b: Int32Array): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

/** The scaled rows and columns of `a` that are listed, then a column -eᵢ for each of `slacks`. */
function extract(a: Csc, rows: Int32Array, columns: Int32Array, scales: Scales, slacks: Int32Array): Csc {
  const place = new Int32Array(a.numRows).fill(-1);
  for (let k = 0; k < rows.length; k++) place[rows[k]] = k;
  const out = allocateCsc(rows.length, columns.length + slacks.length, a.starts[a.numCols] + slacks.length);
  const { starts, indices, values } = out;
  let size = 0;
  for (let k = 0; k < columns.length; k++) {
    const j = columns[k];
    for (let p = a.starts[j], end = a.starts[j + 1]; p < end; p++) {
      const i = a.indices[p];
      if (place[i] < 0) continue;
      indices[size] = place[i];
      values[size++] = a.values[p] * scales.row[i] * scales.col[j];
    }
    starts[k + 1] = size;
  }
  for (let k = 0; k < slacks.length; k++) {
    indices[size] = place[slacks[k]];
    values[size++] = -1;
    starts[columns.length + k + 1] = size;
  }
  return { ...out, indices: indices.subarray(0, size), values: values.subarray(0, size) };
}

function scaledHessian(hessian: Csc, columns: Int32Array, col: Float64Array, order: number): Csc | undefined {
  const q = extract(hessian, columns, columns, { row: col, col }, new Int32Array(0));
  if (q.values.length === 0) return undefined;
  const starts = new Int32Array(order + 1).fill(q.values.length);
  starts.set(q.starts);
  return { ...q, numRows: order, numCols: order, starts };
}

/** `earlier` must come from a problem with the same matrices; it is returned if it still fits. */
export function layOut(problem: Problem, earlier?: Layout): Layout {
  const { matrix, hessian, colLower, colUpper, rowLower, rowUpper } = problem;
  const bounded = (i: number): boolean => rowLower[i] > -Infinity || rowUpper[i] < Infinity;
  const rows = indicesWhere(matrix.numRows, bounded);
  const slacks = indicesWhere(matrix.numRows, (i) => bounded(i) && rowLower[i] < rowUpper[i]);
  const unfixed = indicesWhere(matrix.numCols, (j) => colLower[j] < colUpper[j]);
  // Q's indices must keep ascending.
  const columns = hessian ? unfixed : byLength(matrix, unfixed);
  const same = (old: Layout): boolean =>
    sameIndices(old.rows, rows) && sameIndices(old.slacks, slacks) && sameIndices(old.columns, columns);
  if (earlier && same(earlier)) return earlier;
  const scales = chooseScales(matrix);
  const a = extract(matrix, rows, columns, scales, slacks);
  const q = hessian && scaledHessian(hessian, columns, scales.col, a.numCols);
  return { a, q, rows, columns, slacks, scales };
}

function listBounds(lower: Float64Array, upper: Float64Array): Bounds {
  let count = 0;
  for (let j = 0; j < lower.length; j++) count += Number(lower[j] > -Infinity) + Number(upper[j] < Infinity);
  const column = new Int32Array(count);
  const sign = new Int8Array(count);
  const value = new Float64Array(count);
  for (let j = 0, k = 0; j < lower.length; j++) {
    for (let side = 1; side >= -1; side -= 2) {
      const bound = side > 0 ? lower[j] : upper[j];
      if (Math.abs(bound) === Infinity) continue;
      column[k] = j;
      sign[k] = side;
      value[k++] = bound;
    }
  }
  return { count, column, sign, value };
}

/** The problem's x with its fixed columns set and the others zero. */
function fixedValues({ colLower, colUpper }: Problem, { columns }: Layout): Float64Array {
  const x = new Float64Array(colLower.length);
  if (columns.length === x.length) return x;
  for (let j = 0; j < x.length; j++) if (colLower[j] === colUpper[j]) x[j] = colLower[j];
  return x;
}

/** Ax, c + Qx and the objective at `fixedValues`. After presolve no column is fixed. */
function atFixedValues(
  problem: Problem,
  layout: Layout,
): { activity: Float64Array; gradient: Float64Array; offset: number } {
  const { matrix, hessian, cost } = problem;
  const activity = new Float64Array(matrix.numRows);
  let offset = problem.offset;
  if (layout.columns.length === matrix.numCols) return { activity, gradient: cost, offset };
  const fixed = fixedValues(problem, layout);
  const gradient = cost.slice();
  addProduct(matrix, fixed, 1, activity);
  if (hessian) addProduct(hessian, fixed, 1, gradient);
  for (let j = 0; j < fixed.length; j++) offset += 0.5 * fixed[j] * (cost[j] + gradient[j]);
  return { activity, gradient, offset };
}

export function standardForm(problem: Problem, layout: Layout): StandardForm {
  const { a, rows, columns, slacks, scales } = layout;
  const { colLower, colUpper, rowLower, rowUpper } = problem;
  const { activity, gradient, offset } = atFixedValues(problem, layout);
  const b = new Float64Array(a.numRows);
  for (let k = 0; k < rows.length; k++) {
    const i = rows[k];
    b[k] = scales.row[i] * ((rowLower[i] === rowUpper[i] ? rowLower[i] : 0) - activity[i]);
  }
  const c = new Float64Array(a.numCols);
  const lower = new Float64Array(a.numCols);
  const upper = new Float64Array(a.numCols);
  for (let k = 0; k < columns.length; k++) {
    const j = columns[k];
    c[k] = gradient[j] * scales.col[j];
    lower[k] = colLower[j] / scales.col[j];
    upper[k] = colUpper[j] / scales.col[j];
  }
  for (let k = 0; k < slacks.length; k++) {
    const i = slacks[k];
    lower[columns.length + k] = rowLower[i] * scales.row[i];
    upper[columns.length + k] = rowUpper[i] * scales.row[i];
  }
  return { ...layout, problem, b, c, offset, lower, upper, bounds: listBounds(lower, upper) };
}

/** A point of the form, as a point of its problem: x within its bounds, and no dual on an absent bound. */
export function fromStandard(form: StandardForm, point: Solution): Solution {
  const { problem, rows, columns, scales, lower, upper } = form;
  const x = fixedValues(problem, form);
  for (let k = 0; k < columns.length; k++) {
    x[columns[k]] = Math.min(Math.max(point.x[k], lower[k]), upper[k]) * scales.col[columns[k]];
  }
  const y = new Float64Array(problem.matrix.numRows);
  for (let k = 0; k < rows.length; k++) {
    const i = rows[k];
    const bound = point.y[k] > 0 ? problem.rowLower[i] : problem.rowUpper[i];
    if (Math.abs(bound) < Infinity) y[i] = point.y[k] * scales.row[i];
  }
  return { x, y };
}

/** The problem's x as the form's, with each slack at its row's value. */
export function toStandard(form: StandardForm, x: Float64Array): Float64Array {
  const { problem, columns, slacks, scales } = form;
  const activity = new Float64Array(problem.matrix.numRows);
  addProduct(problem.matrix, x, 1, activity);
  const out = new Float64Array(form.a.numCols);
  for (let k = 0; k < columns.length; k++) out[k] = x[columns[k]] / scales.col[columns[k]];
  for (let k = 0; k < slacks.length; k++)
    out[columns.length + k] = activity[slacks[k]] * scales.row[slacks[k]];
  return out;
}

/** Packs what is left of a workspace into a problem, with the maps back to the original. */
import type { Problem } from "../model/types.js";
import { addProduct, addTransposedProduct, allocateCsc, type Csc } from "../sparse/csc.js";
import { addScaled, dot } from "../sparse/vector.js";
import type { DualLog, PrimalLog } from "./postsolve.js";
import type { Reduction } from "./types.js";
import type { Workspace } from "./workspace.js";

export function buildReduction(work: Workspace): Reduction {
  const { original } = work;
  const columns = survivors(work.colList.removed);
  if (!work.changed) return unchanged(original, columns);
  const rows = survivors(work.rowList.removed);
  const { hessian } = original;
  let { offset } = work;
  if (hessian) {
    const slope = new Float64Array(work.numCols);
    addProduct(hessian, work.fixed, 1, slope);
    addScaled(slope, 1, work.cost);
    offset += dot(slope, work.fixed) / 2;
  }
  const problem: Problem = {
    matrix: remainingMatrix(work, rows, columns),
    hessian: hessian && remainingHessian(hessian, columns),
    cost: gather(work.cost, columns),
    offset,
    colLower: gather(work.colLower, columns),
    colUpper: gather(work.colUpper, columns),
    rowLower: gather(work.rowLower, rows),
    rowUpper: gather(work.rowUpper, rows),
  };
  return withMaps(original, problem, rows, columns, work.fixed, work.primal, work.dual);
}

function unchanged(problem: Problem, columns: Int32Array): Reduction {
  return {
    kind: "reduced",
    problem,
    columns,
    restore: ({ x, y }) => ({ x: x.slice(), y: y.slice() }),
    restoreFarkas: (y) => y.slice(),
    restoreRay: (direction) => direction.slice(),
  };
}

/** A function of its own, so that the maps do not keep the workspace alive. */
function withMaps(
  original: Problem,
  problem: Problem,
  rows: Int32Array,
  columns: Int32Array,
  fixed: Float64Array,
  primal: PrimalLog,
  dual: DualLog,
): Reduction {
  const { numRows, numCols } = original.matrix;
  const restoreDuals = (y: Float64Array, gradient: Float64Array, curvature?: Float64Array): Float64Array => {
    addTransposedProduct(problem.matrix, y, -1, gradient);
    const z = scatter(gradient, columns, new Float64Array(numCols));
    return dual.replay(scatter(y, rows, new Float64Array(numRows)), z, curvature);
  };
  return {
    kind: "reduced",
    problem,
    columns,
    restore(solution) {
      const x = primal.replay(scatter(solution.x, columns, fixed.slice()), false);
      const gradient = problem.cost.slice();
      const curvature = new Float64Array(numCols);
      if (problem.hessian) addProduct(problem.hessian, solution.x, 1, gradient);
      if (original.hessian) addProduct(original.hessian, x, 1, curvature);
      return { x, y: restoreDuals(solution.y, gradient, curvature) };
    },
    restoreFarkas: (y) => restoreDuals(y, new Float64Array(columns.length)),
    restoreRay: (direction) => primal.replay(scatter(direction, columns, new Float64Array(numCols)), true),
  };
}

function survivors(removed: Uint8Array): Int32Array {
  const kept = new Int32Array(removed.length);
  let count = 0;
  for (let k = 0; k < removed.length; k++) if (!removed[k]) kept[count++] = k;
  return kept.subarray(0, count);
}

function gather(from: Float64Array, kept: Int32Array): Float64Array {
  const part = new Float64Array(kept.length);
  for (let k = 0; k < kept.length; k++) part[k] = from[kept[k]];
  return part;
}

function scatter(part: Float64Array, kept: Int32Array, into: Float64Array): Float64Array {
  for (let k = 0; k < kept.length; k++) into[kept[k]] = part[k];
  return into;
}

/** What is left of A. Reading it by rows puts each column's entries in ascending order. */
function remainingMatrix(work: Workspace, rows: Int32Array, columns: Int32Array): Csc {
  const { start, end, index, value } = work.rows;
  const next = new Int32Array(work.numCols);
  let nonzeros = 0;
  for (let k = 0; k < columns.length; k++) {
    next[columns[k]] = nonzeros;
    nonzeros += work.cols.length(columns[k]);
  }
  const part = allocateCsc(rows.length, columns.length, nonzeros);
  const { starts, indices, values } = part;
  for (let k = 0; k < rows.length; k++) {
    for (let p = start[rows[k]], last = end[rows[k]]; p < last; p++) {
      const q = next[index[p]]++;
      indices[q] = k;
      values[q] = value[p];
    }
  }
  for (let k = 0; k < columns.length; k++) starts[k + 1] = next[columns[k]];
  return part;
}

/** What is left of Q; undefined if that is zero. */
function remainingHessian({ numCols, starts, indices, values }: Csc, columns: Int32Array): Csc | undefined {
  const position = new Int32Array(numCols).fill(-1);
  for (let k = 0; k < columns.length; k++) position[columns[k]] = k;
  const part = allocateCsc(columns.length, columns.length, starts[numCols]);
  let size = 0;
  for (let k = 0; k < columns.length; k++) {
    for (let p = starts[columns[k]]; p < starts[columns[k] + 1]; p++) {
      if (position[indices[p]] < 0) continue;
      part.indices[size] = position[indices[p]];
      part.values[size++] = values[p];
    }
    part.starts[k + 1] = size;
  }
  if (size === 0) return undefined;
  return { ...part, indices: part.indices.subarray(0, size), values: part.values.subarray(0, size) };
}

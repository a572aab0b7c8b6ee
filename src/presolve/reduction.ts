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
  const reducedHessian =
    hessian &&
    transposedPart(
      hessian.starts,
      hessian.starts.subarray(1),
      hessian.indices,
      hessian.values,
      columns,
      columns,
    );
  const { start, end, index, value } = work.rows;
  const problem: Problem = {
    matrix: transposedPart(start, end, index, value, rows, columns),
    hessian: reducedHessian?.values.length ? reducedHessian : undefined,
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

/** The chosen rows and columns, by columns, of a matrix given by rows whose entries are in any order. */
function transposedPart(
  start: Int32Array,
  end: Int32Array,
  index: Int32Array,
  value: Float64Array,
  rows: Int32Array,
  columns: Int32Array,
): Csc {
  const size = columns.length === 0 ? 0 : columns[columns.length - 1] + 1;
  const counts = new Int32Array(size);
  for (const i of rows) for (let p = start[i]; p < end[i]; p++) if (index[p] < size) counts[index[p]]++;
  const next = new Int32Array(size).fill(-1);
  let nonzeros = 0;
  for (const j of columns) {
    next[j] = nonzeros;
    nonzeros += counts[j];
  }
  const part = allocateCsc(rows.length, columns.length, nonzeros);
  for (let k = 0; k < columns.length; k++) part.starts[k + 1] = part.starts[k] + counts[columns[k]];
  for (let k = 0; k < rows.length; k++) {
    for (let p = start[rows[k]], last = end[rows[k]]; p < last; p++) {
      if (index[p] >= size || next[index[p]] < 0) continue;
      const q = next[index[p]]++;
      part.indices[q] = k;
      part.values[q] = value[p];
    }
  }
  return part;
}

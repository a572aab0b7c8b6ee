/** Clarabel, the WebAssembly inside npm `cvxjs`. It is called directly, so that no modelling layer is timed. */
import { initSync, solve } from "../../node_modules/cvxjs/wasm/pkg/web/clarabel_wasm.js";
import type { Model } from "../../src/index.js";
import { bound, forEachEntry, isMaximized } from "../model.js";
import { type Contender, timed } from "./types.js";

interface Reply {
  readonly status: string;
  readonly obj_val?: number;
  readonly x?: number[];
  readonly z?: number[];
  readonly iterations: number;
}

type Emit = (row: number, column: number, value: number) => void;

/** Compressed columns with ascending rows, of the entries that `list` emits. */
function compress(columns: number, list: (emit: Emit) => void): [Uint32Array, Uint32Array, Float64Array] {
  const starts = new Uint32Array(columns + 1);
  list((_, j) => starts[j + 1]++);
  for (let j = 0; j < columns; j++) starts[j + 1] += starts[j];
  const [rows, values] = [new Uint32Array(starts[columns]), new Float64Array(starts[columns])];
  const next = starts.slice();
  list((i, j, value) => {
    rows[next[j]] = i;
    values[next[j]++] = value;
  });
  for (let j = 0; j < columns; j++) {
    const [from, to] = [starts[j], starts[j + 1]];
    const [oldRows, oldValues] = [rows.slice(from, to), values.slice(from, to)];
    const order = oldRows.map((_, k) => k).sort((a, b) => oldRows[a] - oldRows[b]);
    order.forEach((old, k) => ([rows[from + k], values[from + k]] = [oldRows[old], oldValues[old]]));
  }
  return [starts, rows, values];
}

/**
 * Its constraints are Ax + s = b, with s = 0 in the first rows and s ≥ 0 in the rest. Each row of the model, and
 * after them each variable, has its place there under `upper` (an equation too) and, negated, under `lower`, or -1.
 */
function toCones({ rowLower, rowUpper, colLower, colUpper }: Model) {
  const low = [...Array.from(rowLower, bound), ...Array.from(colLower, bound)];
  const high = [...Array.from(rowUpper, bound), ...Array.from(colUpper, bound)];
  const b: number[] = [];
  const upper = high.map((value, k) => (value === low[k] ? b.push(value) - 1 : -1));
  const zero = b.length;
  const lower = low.map((value, k) => {
    if (value === high[k]) return -1;
    if (high[k] < Infinity) upper[k] = b.push(high[k]) - 1;
    return value > -Infinity ? b.push(-value) - 1 : -1;
  });
  const cones = JSON.stringify({ zero, nonneg: b.length - zero, soc: [], exp: 0, power: [] });
  return { b: Float64Array.from(b), lower, upper, cones };
}

export function clarabel(binary: Uint8Array<ArrayBuffer>): Contender {
  initSync({ module: binary });
  return {
    async solve(model, { timeLimit }) {
      const { numRows, numCols, hessian } = model;
      const sign = isMaximized(model) ? -1 : 1;
      const { b, lower, upper, cones } = toCones(model);
      const a = compress(numCols, (emit) => {
        const place: Emit = (k, j, value) => {
          if (upper[k] >= 0) emit(upper[k], j, value);
          if (lower[k] >= 0) emit(lower[k], j, -value);
        };
        forEachEntry(model.matrix, place);
        for (let j = 0; j < numCols; j++) place(numRows + j, j, 1);
      });
      const p = compress(numCols, (emit) => {
        if (!hessian) return;
        forEachEntry(hessian, (i, j, q) => {
          if (i <= j || hessian.format === "triangular") emit(Math.min(i, j), Math.max(i, j), sign * q);
        });
      });
      const cost = Float64Array.from(model.colCost, (c) => sign * c);
      const defaults = { verbose: false, max_iter: 200, tol_gap_abs: 1e-8, tol_gap_rel: 1e-8 };
      const settings = JSON.stringify({ ...defaults, time_limit: timeLimit });
      const { value, seconds } = await timed((): Reply =>
        solve(...p, cost, ...a, b, numCols, b.length, cones, settings),
      );
      const dual = (at: number) => value.z?.[at] ?? 0;
      return {
        status: value.status,
        objective: sign * (value.obj_val ?? NaN) + (model.offset ?? 0),
        x: value.x ?? [],
        rowDuals: Float64Array.from({ length: numRows }, (_, i) => sign * (dual(lower[i]) - dual(upper[i]))),
        iterations: value.iterations,
        seconds,
      };
    },
  };
}

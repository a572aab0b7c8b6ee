/** Seeded models built around a known optimum, Farkas vector or ray. They are dense here, so that they are easy to change. */
import type { Model } from "../../src/index.js";
import { Random } from "../support/random.js";

export interface Dense {
  a: number[][];
  q?: number[][];
  cost: number[];
  colLower: number[];
  colUpper: number[];
  rowLower: number[];
  rowUpper: number[];
  offset?: number;
  sense?: Model["sense"];
}

export const list = <T>(length: number, make: (index: number) => T) =>
  Array.from({ length }, (_, k) => make(k));
const dot = (u: number[], v: number[]) => u.reduce((sum, value, k) => sum + value * v[k], 0);
const column = (a: number[][], j: number) => a.map((row) => row[j]);

function packed(lines: number[][]) {
  const starts = [0];
  const indices = [];
  const values = [];
  for (const line of lines) {
    for (const [k, value] of line.entries()) {
      if (value === 0) continue;
      indices.push(k);
      values.push(value);
    }
    starts.push(values.length);
  }
  return { starts, indices, values };
}

export function sparse({ a, q, cost, ...rest }: Dense): Model {
  return {
    numCols: cost.length,
    numRows: a.length,
    colCost: cost,
    matrix: { format: "csr", ...packed(a) },
    ...(q && { hessian: { format: "square", ...packed(q) } }),
    ...rest,
  };
}

/** Whole numbers, so that what is planted holds exactly. One row in six depends on two others. */
function matrix(random: Random, rows: number, cols: number) {
  const density = Math.min(1, random.uniform(2, 6) / Math.min(rows, cols));
  const a = list(rows, () => list(cols, () => (random.next() < density ? random.int(19) - 9 : 0)));
  for (let i = 2; i < rows; i++) {
    if (random.int(6) === 0) a[i] = a[random.int(i)].map((value, j) => value - a[i - 1][j]);
  }
  return a;
}

/** Bounds around a value, with a dual that is complementary to them; often degenerate. */
function plantSides(random: Random, values: number[]) {
  const away = () => random.pick([1 + random.int(9), 1 + random.int(9), Infinity, Infinity]);
  const size = () => random.pick([0, 1 + random.int(5), 1 + random.int(5)]);
  const sides = values.map((value) =>
    random.pick([
      () => [value, value + away(), size()],
      () => [value, value + away(), size()],
      () => [value - away(), value, -size()],
      () => [value - away(), value + away(), 0],
      () => [value - away(), value + away(), 0],
      () => [value, value, random.int(9) - 4],
    ])(),
  );
  return [0, 1, 2].map((k) => column(sides, k));
}

export function plantOptimum(seed: number, quadratic = false, size = 40) {
  const random = new Random(seed);
  const [rows, cols] = [1 + random.int(size), 1 + random.int(size)];
  const a = matrix(random, rows, cols);
  const x = list(cols, () => random.int(21) - 10);
  const [colLower, colUpper, z] = plantSides(random, x);
  const [rowLower, rowUpper, y] = plantSides(
    random,
    a.map((row) => dot(row, x)),
  );
  const root = quadratic ? matrix(random, 1 + random.int(cols), cols) : undefined;
  const q = root && list(cols, (i) => list(cols, (j) => dot(column(root, i), column(root, j))));
  const qx = list(cols, (j) => (q ? dot(q[j], x) : 0));
  const cost = list(cols, (j) => z[j] + dot(column(a, j), y) - qx[j]);
  const offset = random.int(100);
  const dense: Dense = { a, q, cost, colLower, colUpper, rowLower, rowUpper, offset };
  return { dense, objective: offset + dot(cost, x) + dot(qx, x) / 2, y, random };
}

/** A feasible model, plus a row that asks a mix of the other bounds for more than they allow. */
export function plantInfeasible(seed: number, quadratic = false) {
  const { dense, random } = plantOptimum(seed, quadratic);
  const weight = (lower: number, upper: number) => {
    const w = random.int(7) - 3;
    const bound = w > 0 ? lower : upper;
    return Number.isFinite(bound) ? [w, w * bound] : [0, 0];
  };
  const rows = dense.a.map((_, i) => weight(dense.rowLower[i], dense.rowUpper[i]));
  const cols = dense.cost.map((_, j) => weight(dense.colLower[j], dense.colUpper[j]));
  const least = [...rows, ...cols].reduce((sum, [, term]) => sum + term, 0);
  dense.a.push(cols.map(([w], j) => w + dot(column(dense.a, j), column(rows, 0))));
  dense.rowLower.push(-Infinity);
  dense.rowUpper.push(least - random.pick([0.01, 1, 10]));
  return dense;
}

/** Adds a column that undoes a move of the others at a profit, so that together they make a ray. */
export function addRay(dense: Dense, seed: number): Dense {
  const random = new Random(seed);
  const { a, q, cost, colLower, colUpper } = dense;
  const d = cost.map((_, j) => {
    const step = random.int(5) - 2;
    return Number.isFinite(step > 0 ? colUpper[j] : colLower[j]) ? 0 : step;
  });
  const extend = (row: number[]) => [...row, 0 - dot(row, d)];
  const wide = q?.map(extend);
  return {
    ...dense,
    a: a.map(extend),
    q: wide && [...wide, extend(column(wide, cost.length))],
    cost: [...cost, -dot(cost, d) - 1],
    colLower: [...colLower, 0],
    colUpper: [...colUpper, Infinity],
  };
}

/** Two models side by side, as one. */
export function beside(left: Dense, right: Dense): Dense {
  const [leftZeros, rightZeros] = [left.cost.map(() => 0), right.cost.map(() => 0)];
  const blocks = (top: number[][], bottom: number[][]) => [
    ...top.map((row) => [...row, ...rightZeros]),
    ...bottom.map((row) => [...leftZeros, ...row]),
  ];
  const joined = (field: "cost" | "colLower" | "colUpper" | "rowLower" | "rowUpper") => [
    ...left[field],
    ...right[field],
  ];
  return {
    a: blocks(left.a, right.a),
    q: left.q && right.q && blocks(left.q, right.q),
    cost: joined("cost"),
    colLower: joined("colLower"),
    colUpper: joined("colUpper"),
    rowLower: joined("rowLower"),
    rowUpper: joined("rowUpper"),
  };
}

const mapColumns = (dense: Dense, from: number[], scale: number[]): Dense => ({
  ...dense,
  a: dense.a.map((row) => from.map((j, k) => row[j] * scale[k])),
  q: dense.q && from.map((i, r) => from.map((j, k) => dense.q![i][j] * (scale[r] * scale[k]))),
  cost: from.map((j, k) => dense.cost[j] * scale[k]),
  colLower: from.map((j, k) => dense.colLower[j] / scale[k]),
  colUpper: from.map((j, k) => dense.colUpper[j] / scale[k]),
});

const mapRows = (dense: Dense, from: number[], scale: number[]): Dense => ({
  ...dense,
  a: from.map((i, k) => dense.a[i].map((value) => value * scale[k])),
  rowLower: from.map((i, k) => dense.rowLower[i] * scale[k]),
  rowUpper: from.map((i, k) => dense.rowUpper[i] * scale[k]),
});

const ones = (length: number) => list(length, () => 1);
const inOrder = (length: number) => list(length, (k) => k);
const twice = (length: number) => list(2 * length, (k) => k % length);

/** Changes that must not move the optimum. */
export const DISGUISES: Record<string, (dense: Dense, random: Random) => Dense> = {
  permuting(dense, random) {
    const [rows, cols] = [dense.a.length, dense.cost.length];
    const shuffled = mapColumns(dense, [...random.permutation(cols)], ones(cols));
    return mapRows(shuffled, [...random.permutation(rows)], ones(rows));
  },
  /** Powers of two keep the planted point exact. The entries end up to twelve orders of magnitude apart. */
  rescaling(dense, random) {
    const [rows, cols] = [dense.a.length, dense.cost.length];
    const scales = (length: number) => list(length, () => 2 ** (random.int(21) - 10));
    return mapRows(mapColumns(dense, inOrder(cols), scales(cols)), inOrder(rows), scales(rows));
  },
  "duplicating rows": (dense) => mapRows(dense, twice(dense.a.length), ones(2 * dense.a.length)),
  "duplicating columns"(dense) {
    const both = mapColumns(dense, twice(dense.cost.length), ones(2 * dense.cost.length));
    return { ...both, colLower: both.colLower.map((b) => b / 2), colUpper: both.colUpper.map((b) => b / 2) };
  },
};

/** Seeded batches of small problems. Their statuses are not recorded: another solver is asked. */
import type { BatchInputs } from "../../../src/batch/index.js";
import type { Model } from "../../../src/index.js";
import { Random } from "../../random.js";

export type Inputs = { -readonly [Field in keyof BatchInputs]: Float64Array };

export interface Problems {
  readonly name: string;
  readonly model: Model;
  readonly count: number;
  readonly inputs: Inputs;
}

export interface Recipe {
  readonly numCols: number;
  readonly numRows: number;
  /** `"lp"`; a definite Q; or one of half the rank. */
  readonly kind: "lp" | "qp" | "singular";
  readonly count: number;
  readonly seed?: number;
}

type Numbers = Record<keyof BatchInputs, number[]>;

/** A constraint's bounds around `value`, and a multiplier that they allow. Some touch with a multiplier of zero. */
function constrain(
  random: Random,
  value: number,
  activeShare: number,
  freeShare: number,
): [number, number, number] {
  const [below, above] = [value - random.uniform(0.05, 2), value + random.uniform(0.05, 2)];
  const either = (bound: number): number => (random.next() < 0.4 ? bound : (bound - value) * Infinity);
  if (random.next() >= activeShare)
    return random.next() < freeShare
      ? [-Infinity, Infinity, 0]
      : random.next() < 0.5
        ? [below, either(above), 0]
        : [either(below), above, 0];
  const dual = random.next() < 0.05 ? 0 : random.uniform(0.02, 2);
  if (random.next() < 0.2) return [value, value, random.next() < 0.5 ? dual : -dual];
  return random.next() < 0.5 ? [value, either(above), dual] : [either(below), value, -dual];
}

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, entry, k) => sum + entry * b[k], 0);

/** Row 0 becomes a sum of a few others, with a bound that they keep it from. */
function makeInfeasible(random: Random, rows: number[][], { rowLower, rowUpper }: Numbers): void {
  rows[0].fill(0);
  [rowLower[0], rowUpper[0]] = [random.uniform(0.05, 1), Infinity];
  for (const i of random.subset(1 + random.int(4), rows.length - 1).map((k) => k + 1)) {
    if (!Number.isFinite(rowLower[i]) && !Number.isFinite(rowUpper[i])) rowUpper[i] = 1;
    const weight = random.uniform(0.3, 1) * (Number.isFinite(rowUpper[i]) ? 1 : -1);
    rows[i].forEach((entry, j) => (rows[0][j] += weight * entry));
    rowLower[0] += weight * (weight > 0 ? rowUpper[i] : rowLower[i]);
  }
}

/** Bounds that stand in the way of `ray` are dropped, and the costs are made to fall along it. */
function makeUnbounded(ray: number[], rows: number[][], numbers: Numbers): void {
  const open = (lower: number[], upper: number[]) => (rate: number, k: number) =>
    rate > 0 ? (upper[k] = Infinity) : (lower[k] = -Infinity);
  ray.forEach(open(numbers.colLower, numbers.colUpper));
  rows.map((row) => dot(row, ray)).forEach(open(numbers.rowLower, numbers.rowUpper));
  const shift = (dot(numbers.colCost, ray) + 1) / dot(ray, ray);
  numbers.colCost = numbers.colCost.map((cost, j) => cost - shift * ray[j]);
}

/** Half have a planted optimum, which may be degenerate or not unique, and most of the others random costs. */
function oneProblem(random: Random, { numCols, numRows, kind }: Recipe): Numbers {
  const normals = (): number[] => Array.from({ length: numCols }, () => random.normal());
  const x = normals();
  const rows = Array.from({ length: numRows }, normals);
  const rank = { lp: 0, qp: numCols + 2, singular: numCols >> 1 }[kind];
  const roots = Array.from({ length: rank }, normals);
  const q = x.map((_, j) =>
    x.map((_, k) => roots.reduce((sum, root) => sum + root[j] * root[k], 0) / numCols),
  );
  const activeShare = (random.uniform(0.3, 1.2) * numCols) / (numCols + numRows);
  const ofCols = x.map((value) => constrain(random, value, activeShare, 0.4));
  const ofRows = rows.map((row) => constrain(random, dot(row, x), activeShare, 0.05));
  const planted = x.map((_, j) =>
    ofRows.reduce((sum, [, , dual], i) => sum + dual * rows[i][j], ofCols[j][2] - dot(q[j], x)),
  );
  const fate = random.next();
  const numbers = {
    colCost: fate < 0.5 ? planted : normals(),
    colLower: ofCols.map(([lower]) => lower),
    colUpper: ofCols.map(([, upper]) => upper),
    rowLower: ofRows.map(([lower]) => lower),
    rowUpper: ofRows.map(([, upper]) => upper),
    matrixValues: [],
    hessianValues: kind === "lp" ? [] : q.flatMap((column, j) => column.slice(j)),
  };
  if (fate > 0.85 && numRows > 1) makeInfeasible(random, rows, numbers);
  else if (fate > 0.8 && kind === "lp") makeUnbounded(normals(), rows, numbers);
  return { ...numbers, matrixValues: rows.flat() };
}

/** Dense problems with equations, ranges, free variables and fixed ones, in which every number differs. */
export function generate(recipe: Recipe): Problems {
  const { numCols, numRows, kind, count, seed = 1 } = recipe;
  const random = new Random(seed + 1000 * numCols + numRows);
  const all = Array.from({ length: count }, () => oneProblem(random, recipe));
  const { matrixValues, hessianValues, ...vectors } = all[0];
  const upTo = (length: number): number[] => Array.from({ length }, (_, k) => k);
  const matrix = {
    format: "csr",
    starts: upTo(numRows + 1).map((i) => i * numCols),
    indices: upTo(numRows).flatMap(() => upTo(numCols)),
    values: matrixValues,
  } as const;
  const hessian = {
    format: "triangular",
    starts: upTo(numCols + 1).map((j) => j * numCols - (j * (j - 1)) / 2),
    indices: upTo(numCols).flatMap((j) => upTo(numCols).slice(j)),
    values: hessianValues,
  } as const;
  const fields = Object.keys(all[0]) as (keyof Numbers)[];
  return {
    name: `${kind} ${numCols} x ${numRows}`,
    model: { numCols, numRows, ...vectors, matrix, ...(kind !== "lp" && { hessian }) },
    count,
    inputs: Object.fromEntries(
      fields.map((field) => [field, Float64Array.from(all.flatMap((one) => one[field]))]),
    ),
  };
}

/** One problem as a model of its own. */
export function modelAt({ model, count, inputs }: Problems, index: number): Model {
  const part = (all: Float64Array): Float64Array =>
    all.subarray((index * all.length) / count, ((index + 1) * all.length) / count);
  const { matrixValues, hessianValues, ...vectors }: Inputs = Object.fromEntries(
    Object.entries(inputs).map(([field, all]) => [field, part(all)]),
  );
  const { matrix, hessian } = model;
  return {
    ...model,
    ...vectors,
    matrix: { ...matrix, values: matrixValues ?? matrix.values },
    ...(hessian && { hessian: { ...hessian, values: hessianValues ?? hessian.values } }),
  };
}

/** The same problems again and again, `count` in all. */
export function repeated(problems: Problems, count: number): Problems {
  const repeat = (all: Float64Array): Float64Array =>
    new Float64Array((count * all.length) / problems.count).map((_, k) => all[k % all.length]);
  const inputs = Object.fromEntries(
    Object.entries(problems.inputs).map(([field, all]) => [field, repeat(all)]),
  );
  return { ...problems, count, inputs };
}

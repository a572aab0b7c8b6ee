/** Changes of a model's units by powers of two. They are exact, so the answer is the same one in other units. */
import { Random } from "./random.js";
import type { Model, Result } from "../src/index.js";
import type { Answer } from "./check.js";

/** Each factor multiplies the numbers of its kind: a row's value, a variable, or the objective. */
interface Factors {
  readonly row: () => number;
  readonly col: () => number;
  readonly objective: number;
}

const costs = (power: number) => (): Factors => ({ row: () => 1, col: () => 1, objective: 2 ** power });
const amounts = (power: number) => (): Factors => ({
  row: () => 2 ** power,
  col: () => 2 ** power,
  objective: 2 ** power,
});
const anyPower = (random: Random) => () => 2 ** Math.round(random.uniform(-20, 20));

export const CHANGES: Record<string, (random: Random) => Factors> = {
  "tiny costs": costs(-34),
  "huge costs": costs(24),
  "tiny amounts": amounts(-27),
  "huge amounts": amounts(20),
  "each row in its own unit": (random) => ({ row: anyPower(random), col: () => 1, objective: 1 }),
  "each variable in its own unit": (random) => ({ row: () => 1, col: anyPower(random), objective: 1 }),
};

/** The model in other units, and the way back for a result. Undefined if a finite bound would become infinite. */
export function changeUnits(
  model: Model,
  change: string,
  seed: number,
): { model: Model; back(result: Result): Answer } | undefined {
  const factors = CHANGES[change](new Random(seed));
  const { objective } = factors;
  const row = Float64Array.from(model.rowLower, factors.row);
  const col = Float64Array.from(model.colLower, factors.col);
  const bounds = (values: ArrayLike<number>, units: Float64Array) =>
    Float64Array.from(values, (v, k) => (Math.abs(v) >= 1e20 ? v * Infinity : v * units[k]));
  const entries = <T extends Pick<Model["matrix"], "starts" | "indices" | "values">>(
    a: T,
    factor: (inner: number, outer: number) => number,
  ): T => {
    const values = Float64Array.from(a.values);
    for (let k = 0; k + 1 < a.starts.length; k++)
      for (let p = a.starts[k]; p < a.starts[k + 1]; p++) values[p] *= factor(a.indices[p], k);
    return { ...a, values };
  };
  const changed = {
    ...model,
    offset: (model.offset ?? 0) * objective,
    colCost: Float64Array.from(model.colCost, (c, j) => (c * objective) / col[j]),
    colLower: bounds(model.colLower, col),
    colUpper: bounds(model.colUpper, col),
    rowLower: bounds(model.rowLower, row),
    rowUpper: bounds(model.rowUpper, row),
    matrix: entries(model.matrix, (k, l) =>
      model.matrix.format === "csc" ? row[k] / col[l] : row[l] / col[k],
    ),
    hessian: model.hessian && entries(model.hessian, (i, j) => objective / col[i] / col[j]),
  };
  const all = [changed.colLower, changed.colUpper, changed.rowLower, changed.rowUpper];
  if (all.some((side) => side.some((v) => Math.abs(v) >= 1e20 && Number.isFinite(v)))) return undefined;
  const back = (result: Result): Answer => ({
    status: result.status,
    objective: result.objective / objective,
    x: result.x.map((v, j) => v / col[j]),
    rowDuals: result.rowDuals.map((v, i) => (v * row[i]) / objective),
    farkas: result.farkas?.map((v, i) => v * row[i]),
    ray: result.ray?.map((v, j) => v / col[j]),
  });
  return { model: changed, back };
}

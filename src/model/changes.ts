import type { Csc } from "../sparse/csc.js";
import { bounds, checkKeys, checkLength, finiteNumbers } from "./fields.js";
import type { CheckedModel, Model } from "./types.js";

const FIELDS = ["colCost", "colLower", "colUpper", "rowLower", "rowUpper"] as const;

/** Whole arrays that replace the model's. */
export type ModelChanges = Partial<Pick<Model, (typeof FIELDS)[number]>>;

const copied = (a: Csc): Csc => ({
  ...a,
  starts: a.starts.slice(),
  indices: a.indices.slice(),
  values: a.values.slice(),
});

/** The same model, sharing no array with the caller, who may then write to their own. */
export function ownCopy(model: CheckedModel): CheckedModel {
  const { matrix, hessian, cost } = model.problem;
  const own = { matrix: copied(matrix), hessian: hessian && copied(hessian), cost: cost.slice() };
  return { ...model, problem: { ...model.problem, ...own } };
}

/** A new model with the same matrices. */
export function applyChanges(model: CheckedModel, changes: ModelChanges): CheckedModel {
  checkKeys(changes, "changes", FIELDS);
  const problem = { ...model.problem };
  for (const field of FIELDS) {
    const values = changes[field];
    if (values === undefined) continue;
    const count = field.startsWith("col") ? "numCols" : "numRows";
    checkLength(values, field, problem.matrix[count], count);
    if (field === "colCost") {
      const cost = finiteNumbers(values, field);
      problem.cost = model.sign > 0 ? cost.slice() : cost.map((c) => 0 - c);
    } else problem[field] = bounds(values, field, field.endsWith("Lower") ? -1 : 1);
  }
  return { ...model, problem };
}

import { AFTER_JSON, asBound, checkKeys, INFINITE_BOUND, invalid, show } from "../model/fields.js";
import { packModel, type PackedModel } from "../model/packed.js";
import { Triplets } from "../model/triplets.js";
import { entriesOf, finite, member } from "./entries.js";
import type { NamedConstraint, NamedModel, NamedVariable, Terms } from "./types.js";

export type Columns = ReadonlyMap<string, number>;

/** The matrix form of a named model. Columns and rows follow the order of the keys. */
export function toModel<V extends string, C extends string = never>(named: NamedModel<V, C>): PackedModel {
  checkKeys(named, "", ["sense", "variables", "objective", "quadratic", "offset", "constraints"]);
  const model = named as NamedModel;
  const { sense = "minimize", offset = 0, objective = {}, quadratic = {} } = model;
  if (sense !== "minimize" && sense !== "maximize") {
    throw invalid("sense", `must be "minimize" or "maximize", not ${show(sense)}`);
  }
  if (!Number.isFinite(offset)) throw invalid("offset", `must be a finite number, not ${show(offset)}`);

  const variables = entriesOf(model.variables, "variables");
  const columns = indexOf(variables.map(([name]) => name));
  const colBounds = variables.map(([name, variable]) => variableBounds(variable, member("variables", name)));
  const colCost = new Float64Array(columns.size);
  forEachTerm(objective, "objective", columns, (j, value) => (colCost[j] = value));

  const constraints = entriesOf(model.constraints ?? {}, "constraints");
  const matrix = new Triplets();
  const rowBounds = constraints.map(([name, constraint], i) => {
    const field = member("constraints", name);
    const bounds = constraintBounds(constraint, field);
    forEachTerm(constraint.terms, `${field}.terms`, columns, (j, value) => matrix.add(i, j, value));
    return bounds;
  });

  return packModel({
    sense,
    offset,
    colCost,
    colLower: colBounds.map(([lower]) => lower),
    colUpper: colBounds.map(([, upper]) => upper),
    rowLower: rowBounds.map(([lower]) => lower),
    rowUpper: rowBounds.map(([, upper]) => upper),
    matrix: matrix.toCsc(constraints.length, columns.size),
    lowerTriangle: quadraticEntries(quadratic, columns).toCsc(columns.size, columns.size),
    integrality: variables.map(([, { integer }]) => Number(integer ?? false)),
    colNames: [...columns.keys()],
    rowNames: constraints.map(([name]) => name),
    warnings: [],
  });
}

export function indexOf(names: string[]): Map<string, number> {
  return new Map(names.map((name, k) => [name, k]));
}

export function forEachTerm(
  terms: Terms,
  field: string,
  columns: Columns,
  use: (j: number, value: number) => void,
): void {
  for (const [name, value] of entriesOf(terms, field))
    use(columnOf(name, field, columns), finite(value, field, name));
}

export function columnOf(name: string, field: string, columns: Columns): number {
  const j = columns.get(name);
  if (j === undefined) throw invalid(member(field, name), "is not one of the variables");
  return j;
}

/** In ½xᵀQx, a x² puts 2a on the diagonal and b xy puts b on either side of it. */
export function quadraticEntries(
  quadratic: NonNullable<NamedModel["quadratic"]>,
  columns: Columns,
): Triplets {
  const entries = new Triplets();
  for (const [name, terms] of entriesOf(quadratic, "quadratic")) {
    const i = columnOf(name, "quadratic", columns);
    forEachTerm(terms, member("quadratic", name), columns, (j, value) =>
      entries.add(Math.max(i, j), Math.min(i, j), i === j ? 2 * value : value),
    );
  }
  return entries;
}

function variableBounds(variable: NamedVariable, field: string): [number, number] {
  checkKeys(variable, field, ["min", "max", "integer"]);
  const { min = 0, max = Infinity, integer = false } = variable;
  if (typeof integer !== "boolean")
    throw invalid(`${field}.integer`, `must be true or false, not ${show(integer)}`);
  return [bound(min, `${field}.min`, -1), bound(max, `${field}.max`, 1)];
}

function constraintBounds(constraint: NamedConstraint, field: string): [number, number] {
  checkKeys(constraint, field, ["terms", "min", "max", "equal"]);
  const { min, max, equal } = constraint;
  const ranged = min !== undefined || max !== undefined;
  if (ranged === (equal !== undefined))
    throw invalid(field, "needs either equal, or one or both of min and max");
  if (!ranged) return [bound(equal, `${field}.equal`, -1), bound(equal, `${field}.equal`, 1)];
  return [
    min === undefined ? -Infinity : bound(min, `${field}.min`, -1),
    max === undefined ? Infinity : bound(max, `${field}.max`, 1),
  ];
}

/** A lower (`side` -1) or upper (`side` 1) bound. */
export function bound(value: unknown, field: string, side: 1 | -1): number {
  if (typeof value !== "number" || Number.isNaN(value))
    throw invalid(field, `must be a number, not ${show(value)}${value === null ? AFTER_JSON : ""}`);
  if (side * value <= -INFINITE_BOUND) throw invalid(field, `is ${value}, which no value can meet`);
  return asBound(value);
}

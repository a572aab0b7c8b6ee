import { DikinError } from "../errors.js";
import type { SolveOptions } from "../options.js";
import { solve } from "../solve.js";
import { member } from "./entries.js";
import { forEachTerm, toModel } from "./to-model.js";
import type { NamedModel, NamedOptions, NamedResult, Terms } from "./types.js";

/** `solve` for a named model: the answer comes back under the same names. */
export async function solveNamed<V extends string, C extends string = never>(
  named: NamedModel<V, C>,
  options?: NamedOptions<NoInfer<V>>,
): Promise<NamedResult<V, C>> {
  const model = toModel(named);
  const { colNames, rowNames } = model;
  const settings = options?.start ? { ...options, start: startVector(options.start, colNames) } : options;
  const { x, reducedCosts, rowValues, rowDuals, farkas, ray, ...rest } = await solve(
    model,
    settings as SolveOptions,
  );
  return {
    ...rest,
    values: byName<V>(colNames, x),
    reducedCosts: byName<V>(colNames, reducedCosts),
    rowValues: byName<C>(rowNames, rowValues),
    duals: byName<C>(rowNames, rowDuals),
    ...(farkas && { farkas: byName<C>(rowNames, farkas) }),
    ...(ray && { ray: byName<V>(colNames, ray) }),
  };
}

/** `fromEntries` defines its keys, where an assignment to `__proto__` would be lost. */
function byName<Name extends string>(names: string[], vector: Float64Array): Record<Name, number> {
  return Object.fromEntries(names.map((name, k) => [name, vector[k]])) as Record<Name, number>;
}

function startVector(start: Terms, names: string[]): Float64Array {
  const x = new Float64Array(names.length).fill(NaN);
  forEachTerm(start, "start", new Map(names.map((name, j) => [name, j])), (j, value) => (x[j] = value));
  const missing = x.findIndex(Number.isNaN);
  if (missing < 0) return x;
  throw new DikinError("invalid-option", `${member("start", names[missing])} is missing.`, {
    field: "start",
  });
}

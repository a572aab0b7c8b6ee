import { checkKeys, invalid, show } from "../model/fields.js";
import { entriesOf, member } from "./entries.js";
import { fromAttributes, subset, type AttributeBounds, type AttributeModel } from "./from-attributes.js";
import type { NamedModel } from "./types.js";

type Flags = { readonly [name: string]: boolean | number | undefined };

/** As loose as the library's own type, so that its models compile; what has no meaning here is refused when run. */
export interface LpSolverModel<V extends string = string, C extends string = string> {
  readonly optimize: string | { readonly [attribute: string]: string };
  readonly opType?: string;
  readonly constraints: { readonly [name in C]: AttributeBounds | string };
  readonly variables: { readonly [name in V]: { readonly [attribute: string]: number | undefined } };
  readonly ints?: Flags;
  readonly binaries?: Flags;
  readonly unrestricted?: Flags;
  /** These four steer that library's own search, and are ignored. */
  readonly name?: string;
  readonly tolerance?: number;
  readonly timeout?: number;
  readonly options?: object;
}

// prettier-ignore
const KEYS = [
  "optimize", "opType", "constraints", "variables", "ints", "binaries", "unrestricted",
  "name", "tolerance", "timeout", "options",
];

/** A model written for npm `javascript-lp-solver`, as a named one. As there, the default is to minimise. */
export function fromLpSolver<V extends string, C extends string>(
  given: LpSolverModel<V, C>,
): NamedModel<V, C> {
  checkKeys(given, "", KEYS);
  const model = given as LpSolverModel;
  const [objective, sense] = goal(model);
  const variables = entriesOf(model.variables, "variables").map(
    ([name, attributes]): [string, [string, number][]] => [
      name,
      entriesOf(attributes, member("variables", name)),
    ],
  );
  const [ints, binaries, unrestricted] = (["ints", "binaries", "unrestricted"] as const).map((field) => {
    const flagged = entriesOf(model[field] ?? {}, field).filter(([, flag]) => flag);
    return subset(
      flagged.map(([name]) => name),
      field,
      variables,
    );
  });
  // Where no variable has the attribute, the library optimises the variable of that name.
  if (!variables.some(([, attributes]) => attributes.some(([attribute]) => attribute === objective))) {
    variables.find(([name]) => name === objective)?.[1].push([objective, 1]);
  }
  return fromAttributes({
    sense,
    objective: { name: objective, field: "optimize" },
    constraints: hardConstraints(model),
    variables: variables.map(([name, attributes]) => [
      name,
      attributes,
      {
        min: unrestricted.has(name) ? -Infinity : 0,
        max: binaries.has(name) ? 1 : Infinity,
        integer: ints.has(name) || binaries.has(name),
      },
    ]),
  }) as NamedModel<V, C>;
}

function goal({ optimize, opType = "min" }: LpSolverModel): [string, AttributeModel["sense"]] {
  const goals = typeof optimize === "string" ? [[optimize, opType]] : entriesOf(optimize, "optimize");
  if (goals.length !== 1)
    throw invalid("optimize", `has ${goals.length} objectives, and only one is supported`);
  const [[attribute, direction]] = goals;
  if (direction === "min" || direction === "max") return [attribute, `${direction}imize`];
  const field = typeof optimize === "string" ? "opType" : member("optimize", attribute);
  throw invalid(field, `must be "min" or "max", not ${show(direction)}`);
}

function hardConstraints(model: LpSolverModel): AttributeModel["constraints"] {
  return entriesOf(model.constraints, "constraints").map(([name, bounds]) => {
    const field = member("constraints", name);
    if (typeof bounds !== "object" || bounds === null)
      throw invalid(field, `must be an object, not ${show(bounds)}`);
    if ("weight" in bounds || "priority" in bounds)
      throw invalid(field, "is a soft constraint, which is not supported");
    return [name, bounds];
  });
}

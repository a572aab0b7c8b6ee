import type { DikinError } from "../errors.js";
import { checkKeys, invalid, show } from "../model/fields.js";
import { entriesOf, member } from "./entries.js";
import {
  fromAttributes,
  subset,
  type Amount,
  type AttributeBounds,
  type AttributeModel,
} from "./from-attributes.js";
import type { NamedModel } from "./types.js";

type Flags = { readonly [name: string]: boolean | number | undefined };

/** As loose as the library's own type, so that its models compile; what has no meaning here is refused when run. */
export interface LpSolverModel<V extends string = string, C extends string = string> {
  readonly optimize: string | { readonly [attribute: string]: string };
  readonly opType?: string;
  readonly constraints: { readonly [name in C]: AttributeBounds | string };
  readonly variables: { readonly [name in V]: { readonly [attribute: string]: Amount | undefined } };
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
    ([name, attributes]): [string, [string, Amount][]] => [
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
    constraints: hardConstraints(model, objective),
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

function goal({ optimize, opType }: LpSolverModel): [string, AttributeModel["sense"]] {
  if (typeof optimize !== "string") throw objectAsGoal(optimize);
  const direction = opType ?? "min";
  if (direction === "min" || direction === "max") return [optimize, `${direction}imize`];
  throw invalid("opType", `must be "min" or "max", not ${show(direction)}`);
}

/** Given `{ profit: "max" }`, the library's `Solve` optimises nothing, while its `MultiObjective` maximises. */
function objectAsGoal(optimize: unknown): DikinError {
  const isObject = typeof optimize === "object" && optimize !== null && !Array.isArray(optimize);
  const goals = isObject ? Object.entries(optimize) : [];
  if (goals.length === 0) return invalid("optimize", `must name an attribute, not ${show(optimize)}`);
  if (goals.length > 1)
    return invalid("optimize", `has ${goals.length} objectives, and only one is supported`);
  const [[attribute, direction]] = goals;
  return invalid(
    "optimize",
    "is an object with one objective, which javascript-lp-solver ignores. " +
      `Write optimize: ${show(attribute)}, opType: ${show(direction)}`,
  );
}

function hardConstraints(model: LpSolverModel, objective: string): AttributeModel["constraints"] {
  return entriesOf(model.constraints, "constraints").map(([name, given]) => {
    const field = member("constraints", name);
    if (typeof given !== "object" || given === null || Array.isArray(given))
      throw invalid(field, `must be an object, not ${show(given)}`);
    const { weight, priority, ...bounds } = given as AttributeBounds & {
      weight?: unknown;
      priority?: unknown;
    };
    if ((weight !== undefined || priority !== undefined) && priority !== 0 && priority !== "required")
      throw invalid(field, "is a soft constraint, which is not supported");
    const limits = Object.entries(bounds).filter(([, value]) => value !== undefined);
    // JSON writes Infinity as null, so a null is seldom meant as the 0 that the library makes of it.
    for (const [key, value] of limits) {
      if (value !== null || (key !== "equal" && bounds.equal !== undefined)) continue;
      throw invalid(
        `${field}.${key}`,
        "is null, which javascript-lp-solver takes as 0. Write 0, or leave it out",
      );
    }
    // The library drops the terms of such a constraint, unless it is asked to validate the model.
    if (name === objective && limits.length > 0) {
      throw invalid(
        field,
        "has the objective's name, so javascript-lp-solver does not apply it. " +
          "Remove it, or repeat the attribute under another name and constrain that",
      );
    }
    return [name, bounds];
  });
}

import type { SolveOptions, SolveOverrides } from "../options.js";
import type { Result } from "../result.js";

/** A coefficient for each variable that takes part. */
export type Terms<V extends string = string> = { readonly [name in V]?: number };

export interface NamedVariable {
  /** Default 0. A free variable needs `-Infinity`. */
  readonly min?: number;
  /** Default `Infinity`. */
  readonly max?: number;
  /** A model with integer variables is solved only under `relaxIntegers`. */
  readonly integer?: boolean;
}

/** min ≤ terms ≤ max, or terms = equal. */
export interface NamedConstraint<V extends string = string> {
  readonly terms: Terms<V>;
  readonly min?: number;
  readonly max?: number;
  readonly equal?: number;
}

/** A model written by hand. `V` are the names of its variables and `C` those of its constraints. */
export interface NamedModel<V extends string = string, C extends string = string> {
  /** Default `"minimize"`. */
  readonly sense?: "minimize" | "maximize";
  readonly variables: { readonly [name in V]: NamedVariable };
  readonly objective?: Terms<NoInfer<V>>;
  /** Added to the objective as written: `{ x: { x: 3, y: 2 } }` is 3x² + 2xy, with no factor ½. */
  readonly quadratic?: { readonly [name in NoInfer<V>]?: Terms<NoInfer<V>> };
  /** The objective's constant. */
  readonly offset?: number;
  readonly constraints?: { readonly [name in C]: NamedConstraint<NoInfer<V>> };
}

export interface NamedOptions<V extends string = string> extends Omit<SolveOptions, "start"> {
  /** A value for every variable. */
  start?: { readonly [name in V]: number };
  /** Whether an infeasible model gets a `conflict`. By default a small one does. */
  conflict?: boolean;
}

/** New numbers for a named model, in its own shape. What is left out stays as it is. */
export interface NamedChanges<V extends string = string, C extends string = string> extends Pick<
  NamedModel<V>,
  "objective" | "quadratic"
> {
  readonly variables?: { readonly [name in V]?: Omit<NamedVariable, "integer"> };
  readonly constraints?: { readonly [name in C]?: Partial<NamedConstraint<V>> };
}

/** Solves one named model again and again as its numbers change. */
export interface NamedSolver<V extends string = string, C extends string = string> {
  /** Applies the changes, which last, and solves. Calls that overlap take their turns in order. */
  solve(changes?: NamedChanges<V, C>, options?: SolveOverrides): Promise<NamedResult<V, C>>;
  /** Frees all memory and GPU buffers. Solves that have not finished reject. */
  dispose(): void;
}

/** Where a variable or a constraint lies at a vertex: on a bound, basic, or free and at zero. */
export type Position = "min" | "basic" | "max" | "free";

/** Constraints, and bounds of variables, that cannot all hold. */
export interface NamedConflict<V extends string = string, C extends string = string> {
  constraints: C[];
  /** The variables whose `min` takes part, which may be the default of 0. */
  min: V[];
  max: V[];
  /** True if they can hold without any one of them. */
  minimal: boolean;
}

export interface Interval {
  min: number;
  max: number;
}

/** A `Result` with its vectors by name. Numbers that mean nothing under its status are NaN. */
export interface NamedResult<V extends string = string, C extends string = string> extends Pick<
  Result,
  "status" | "objective" | "residuals" | "iterations" | "warnings" | "stats"
> {
  values: Record<V, number>;
  reducedCosts: Record<V, number>;
  /** The sum of each constraint's terms. */
  rowValues: Record<C, number>;
  /** The objective's change per unit of each constraint's bound. */
  duals: Record<C, number>;
  farkas?: Record<C, number>;
  ray?: Record<V, number>;
  /** For `"infeasible"`, under option `conflict`. */
  conflict?: NamedConflict<V, C>;
  /** For an `"optimal"` vertex. */
  basis?: { variables: Record<V, Position>; constraints: Record<C, Position> };
  /** Under option `ranging`: where each variable's cost, or each constraint's bound, leaves the basis optimal. */
  ranging?: { costs: Record<V, Interval>; bounds: Record<C, Interval> };
}

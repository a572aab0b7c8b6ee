import type { SolveOptions } from "../options.js";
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
}

/** A `Result` with its vectors by name. */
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
}

import type { Method, Model, Stats } from "../../src/index.js";
import type { Answer } from "../check.js";

export interface RunSettings {
  /** In seconds. */
  readonly timeLimit: number;
  /** These three are for our solver. Peers run at their own defaults. */
  readonly method?: Method;
  readonly tolerance?: number;
  readonly fallback?: boolean;
}

export interface TimedAnswer extends Answer {
  /** Solve time alone: no reading, and for a peer no conversion of the model. */
  readonly seconds: number;
  readonly iterations?: number;
  readonly stats?: Stats;
}

/** One solver behind the benchmark's one interface. */
export interface Contender {
  /** Why it cannot be given this model, if it cannot. */
  declines?(model: Model): string | undefined;
  solve(model: Model, settings: RunSettings): Promise<TimedAnswer>;
  /** Solves the model, then again for each vector of costs, keeping whatever it can in between. */
  solveSeries?(model: Model, costs: Float64Array[], settings: RunSettings): Promise<TimedAnswer[]>;
}

export async function timed<T>(work: () => T | Promise<T>): Promise<{ value: T; seconds: number }> {
  const started = performance.now();
  const value = await work();
  return { value, seconds: (performance.now() - started) / 1000 };
}

export const inBrowser = "document" in globalThis;

export const declinesQuadratic = ({ hessian }: Model) => (hessian?.values.length ? "LP only" : undefined);

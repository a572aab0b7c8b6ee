import { checkModel } from "./model/check.js";
import type { Model } from "./model/types.js";
import { checkOptions, type SolveOptions } from "./options.js";
import { Pipeline } from "./pipeline/pipeline.js";
import { Cache } from "./pipeline/cache.js";
import type { Result } from "./result.js";
import { Run } from "./pipeline/run.js";

/** Solves a linear or convex quadratic program. Bad input rejects with a `DikinError`. */
export async function solve(model: Model, options?: SolveOptions): Promise<Result> {
  const run = new Run(checkOptions(options));
  const checked = checkModel(model, run.settings.relaxIntegers);
  const cache = new Cache();
  try {
    return await new Pipeline(checked, model, cache, run).solve();
  } finally {
    cache.dispose();
  }
}

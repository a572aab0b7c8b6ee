import { checkModel } from "./model/check.js";
import type { Model } from "./model/types.js";
import { checkOptions, type SolveOptions } from "./options.js";
import { Pipeline } from "./pipeline/pipeline.js";
import { Workspace } from "./pipeline/workspace.js";
import type { Result } from "./result.js";
import { Run } from "./pipeline/run.js";

/** Solves a linear or convex quadratic program. Bad input rejects with a `DikinError`. */
export async function solve(model: Model, options?: SolveOptions): Promise<Result> {
  const run = new Run(checkOptions(options));
  const checked = checkModel(model, run.settings.relaxIntegers);
  const workspace = new Workspace();
  try {
    return await new Pipeline(checked, model, workspace, run).solve();
  } finally {
    workspace.dispose();
  }
}

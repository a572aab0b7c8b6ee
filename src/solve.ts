import { checkModel } from "./model/check.js";
import { checkConvex } from "./model/convexity.js";
import { crossedBounds } from "./model/crossed.js";
import type { Model } from "./model/types.js";
import { checkOptions, checkStart, type SolveOptions } from "./options.js";
import { Pipeline } from "./pipeline/pipeline.js";
import { Workspace } from "./pipeline/workspace.js";
import type { Result } from "./result.js";
import { Run } from "./run.js";
import { chooseNamedBackend } from "./system/choose.js";

/** Solves a linear or convex quadratic program. Bad input rejects with a `DikinError`. */
export async function solve(model: Model, options?: SolveOptions): Promise<Result> {
  const run = new Run(checkOptions(options));
  run.settings.signal?.throwIfAborted();
  const checked = checkModel(model, run.settings.relaxIntegers);
  const { problem, sign } = checked;
  const start = checkStart(run.settings.start, model.numCols);
  await chooseNamedBackend(run);
  const workspace = new Workspace();
  try {
    return await new Pipeline(checked, start, workspace, run).solve(async () => {
      if (problem.hessian) await checkConvex(problem.hessian, sign, run);
      return crossedBounds(problem, model);
    });
  } finally {
    workspace.dispose();
  }
}

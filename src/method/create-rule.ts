import type { Method } from "../options.js";
import type { Run } from "../pipeline/run.js";
import type { Systems } from "../pipeline/backend/systems.js";
import { AffineScaling } from "./affine/affine-scaling.js";
import { dikinStep, longStep } from "./affine/step-length.js";
import type { Iterate } from "./point.js";
import { PrimalDual } from "./primal-dual.js";
import type { StepRule } from "./rule.js";
import type { Trail } from "./trail.js";

/** `caution` is 0 at first, and 1 when an earlier attempt has stalled. */
export async function createRule(
  method: Method,
  iterate: Iterate,
  { systems, trail }: { systems: Systems; trail: Trail | undefined },
  caution: number,
  run: Run,
): Promise<StepRule> {
  if (method === "primal-dual")
    return new PrimalDual(
      iterate,
      await systems.withCurvature(run),
      run,
      caution,
      caution === 0 ? trail : undefined,
    );
  const length = method === "dikin" ? dikinStep : longStep(caution);
  return new AffineScaling(iterate, await systems.withoutCurvature(run), length, run, caution);
}

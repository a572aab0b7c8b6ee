import type { Method } from "../options.js";
import type { Run } from "../run.js";
import type { Systems } from "../system/systems.js";
import type { Iterate } from "./point.js";
import { PrimalDual } from "./primal-dual.js";
import type { StepRule } from "./rule.js";

/** `caution` is 0 at first, and 1 when an earlier attempt has stalled. */
export async function createRule(
  _method: Method,
  iterate: Iterate,
  systems: Systems,
  caution: number,
  run: Run,
): Promise<StepRule> {
  return new PrimalDual(iterate, await systems.withCurvature(run), run, caution);
}

/** Runs the stage of analyse.ts. */
import type { Budget } from "../budget.js";
import { MAX_FACTOR_ENTRIES } from "../cost/cpu.js";
import type { Csc } from "../sparse/csc.js";
import { runStage, type Stage } from "../wasm/stage.js";
import { compiled } from "./analyse.generated.js";
import type { Pattern } from "./analyse.js";
import { buildShape, coupledColumns, type SystemPlan } from "./shape.js";

/** For each entry of A, graphs have this many edges in all but extreme models. */
const EDGES_PER_ENTRY = 8;

export const CHOOSE_PLAN: Stage<Pattern, SystemPlan | undefined> = {
  module: compiled,
  bytes({ a, hessian }) {
    const entries = a.values.length + (hessian?.values.length ?? 0);
    const edges = Math.min(a.numRows ** 2 / 2, EDGES_PER_ENTRY * entries);
    return 30 * (entries + edges) + 600 * a.numRows + 40 * a.numCols;
  },
};

/** The plan has no `symbolic` if `matrixFree` asks for none, or if the factor would pass `maxEntries`. */
export async function planSystem(
  a: Csc,
  hessian: Csc | undefined,
  matrixFree: boolean,
  budget: Budget,
  maxEntries = MAX_FACTOR_ENTRIES,
): Promise<SystemPlan> {
  const plan = matrixFree ? undefined : await runStage(CHOOSE_PLAN, { a, hessian, maxEntries }, budget);
  return plan ?? { shape: buildShape(a, hessian, coupledColumns(hessian)), symbolic: undefined };
}

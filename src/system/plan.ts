/** Runs the stage of analyse.ts. */
import type { Budget } from "../budget.js";
import { MAX_FACTOR_ENTRIES } from "../cost/cpu.js";
import type { Csc } from "../sparse/csc.js";
import type { Symbolic } from "../sparse/symbolic-types.js";
import { int, ints, optional, real, record } from "../wasm/codec.js";
import { csc } from "../wasm/records.js";
import { runStage, type Stage } from "../wasm/stage.js";
import { choosePlan, type Pattern } from "./analyse.js";
import { buildShape, coupledColumns, type SystemPlan, type SystemShape } from "./shape.js";

const shape = record<SystemShape>({
  numRows: int,
  size: int,
  eliminated: ints,
  border: ints,
  g: csc,
  coupling: csc,
});

const symbolic = record<Symbolic>({
  size: int,
  order: ints,
  position: ints,
  numSupernodes: int,
  firstColumn: ints,
  parent: ints,
  rowStarts: ints,
  rows: ints,
  nonzeros: real,
  flops: real,
});

/** For each entry of A, graphs have this many edges in all but extreme models. */
const EDGES_PER_ENTRY = 8;

export const CHOOSE_PLAN: Stage<Pattern, SystemPlan | undefined> = {
  name: "choosePlan",
  plain: choosePlan,
  input: record<Pattern>({ a: csc, hessian: optional(csc), maxEntries: real }),
  output: optional(record<SystemPlan>({ shape, symbolic: optional(symbolic) })),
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

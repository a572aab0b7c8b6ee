/** What the worker adds to a solve: ranges for an optimum, and the constraints that clash in an infeasible model. */
import { findConflict, type Conflict, type Model } from "dikin";
import { linesOf } from "../../src/formats/locate.js";
import type { Source } from "./source-picker.js";

/** Both take simplex pivots, which on a larger model can outlast the solve. */
const SMALL = 5000;

/** Seconds that the search for a conflict may take if the visitor has set no limit. */
const PATIENCE = 10;

export interface Clash extends Conflict {
  /** The lines of the model's text that state it. */
  lines: number[];
}

export const isSmall = (model: Model): boolean => model.numRows + model.numCols <= SMALL;

/** Undefined if the search is stopped or runs out of time: the solve's own certificate is then all there is. */
export async function findClash(
  model: Model,
  source: Source,
  options: { timeLimit?: number; relaxIntegers?: boolean; signal: AbortSignal },
): Promise<Clash | undefined> {
  const { timeLimit = PATIENCE, relaxIntegers, signal } = options;
  const conflict = await findConflict(model, { timeLimit, relaxIntegers, signal }).catch((error) => {
    if (!signal.aborted && error.code !== "undecided") throw error;
  });
  if (!conflict) return undefined;
  return { ...conflict, lines: source.kind === "generate" ? [] : await linesOf(source.contents, conflict) };
}

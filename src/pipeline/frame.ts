/** The variables and units in which a problem is solved. Answers are proved on the caller's own, whatever the frame. */
import type { Problem } from "../model/problem.js";
import { unitsOf } from "../model/units.js";
import { chained, unreduced } from "../presolve/compose.js";
import { centred } from "../presolve/condition/centre.js";
import { rescaled } from "../presolve/condition/rescale.js";
import type { Reduction } from "../presolve/types.js";
import type { Run } from "./run.js";

/** Within this many powers of two of 1, as nearly all of Netlib is, the caller's units serve as well as natural ones. */
const ODD = 15;

const inNaturalUnits = (frame: Reduction): Reduction =>
  chained(frame, rescaled(frame.problem, unitsOf(frame.problem)));

/** Raw data centred, and odd units replaced. A caller's start is meant in their own terms, so it keeps those. */
export async function firstFrame(problem: Problem, run: Run): Promise<Reduction> {
  if (run.settings.start) return unreduced(problem);
  const frame = (await centred(problem, run.budget)) ?? unreduced(problem);
  return unitsOf(frame.problem).oddness > ODD ? inNaturalUnits(frame) : frame;
}

/** What is left to try when the first frame has failed: the units that it did not have. */
export async function otherFrame(problem: Problem, run: Run): Promise<Reduction> {
  const frame = (await centred(problem, run.budget)) ?? unreduced(problem);
  return !run.settings.start && unitsOf(frame.problem).oddness > ODD ? frame : inNaturalUnits(frame);
}

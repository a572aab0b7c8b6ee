/**
 * Shrinks a problem for an interior-point method. Cheap reductions run from queues until none applies; between
 * such runs, each of the others sweeps the whole matrix once. Every step is valid for the problem as it then is,
 * so undoing the steps in reverse order needs no other argument.
 */
import type { Budget } from "../budget.js";
import type { Problem } from "../model/types.js";
import { Activities, type Constraints } from "./activity.js";
import { reduceColumn } from "./columns.js";
import { reduceImpliedFree } from "./implied-free.js";
import { mergeColumns, mergeRows, parallelFinder } from "./parallel.js";
import { dualConstraints, fixIfDominated, Propagation, removeIfImplied } from "./propagation.js";
import { buildReduction } from "./reduction.js";
import { reduceRow } from "./rows.js";
import type { Presolved } from "./types.js";
import { Workspace } from "./workspace.js";

const MAX_ROUNDS = 10;
/** Another round follows only if the last made this many changes per row and column. */
const MIN_PROGRESS = 0.02;
/** Lines visited between two looks at the clock. */
const BATCH = 512;

export async function presolve(problem: Problem, budget: Budget): Promise<Presolved> {
  const work = new Workspace(problem);
  const { numRows, numCols } = work;
  const activities = new Activities(work.constraints(), true);

  async function settle(): Promise<void> {
    work.rowList.flush();
    work.colList.flush();
    do if (budget.due()) await budget.pause();
    while (visitQueued(work, activities));
  }

  async function sweep(removed: Uint8Array, visit: (line: number) => void): Promise<void> {
    for (let first = 0; first < removed.length; first += BATCH) {
      if (budget.due()) await budget.pause();
      visitBatch(work, removed, first, visit);
    }
  }

  async function propagate(
    removed: Uint8Array,
    constraints: Constraints,
    reduce: typeof removeIfImplied,
  ): Promise<void> {
    const bounds = new Propagation(constraints);
    await sweep(removed, (line) => bounds.collect(line));
    if (bounds.found) await sweep(removed, (line) => reduce(work, bounds, line));
  }

  const goneRows = work.rowList.removed;
  const goneCols = work.colList.removed;
  await settle();
  for (let round = 0; round < MAX_ROUNDS && !work.certificate; round++) {
    const before = work.changes;
    await sweep(goneRows, parallelFinder(work, work.rows, mergeRows));
    await sweep(goneCols, parallelFinder(work, work.cols, mergeColumns));
    await propagate(goneRows, work.constraints(), removeIfImplied);
    await propagate(goneCols, dualConstraints(work), fixIfDominated);
    if (work.changes > 0) {
      await settle();
      await sweep(goneRows, (i) => activities.measure(i));
    }
    await sweep(goneCols, (j) => reduceImpliedFree(work, activities, j, round));
    await settle();
    if (work.changes - before <= MIN_PROGRESS * (numRows + numCols)) break;
  }
  return work.certificate ?? buildReduction(work);
}

/** Visits a batch of queued lines; false once there are no more. */
function visitQueued(work: Workspace, activities: Activities): boolean {
  const { rowList, colList } = work;
  for (let count = 0; count < BATCH; count++) {
    if (work.certificate || rowList.size + colList.size === 0) return false;
    if (rowList.size > 0) {
      const i = rowList.pop();
      if (!rowList.removed[i]) reduceRow(work, activities, i);
    } else {
      const j = colList.pop();
      if (!colList.removed[j]) reduceColumn(work, j);
    }
  }
  return true;
}

function visitBatch(
  work: Workspace,
  removed: Uint8Array,
  first: number,
  visit: (line: number) => void,
): void {
  const end = Math.min(first + BATCH, removed.length);
  for (let line = first; line < end && !work.certificate; line++) if (!removed[line]) visit(line);
}

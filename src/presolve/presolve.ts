/**
 * Shrinks a problem for an interior-point method. Cheap reductions run from queues until none applies; between
 * such runs, each of the others sweeps the whole matrix once. Every step is valid for the problem as it then is,
 * so undoing the steps in reverse order needs no other argument.
 */
import type { Budget } from "../budget.js";
import type { Problem } from "../model/types.js";
import { Activities } from "./activity.js";
import { reduceColumn } from "./columns.js";
import { reduceImpliedFree } from "./implied-free.js";
import { mergeColumns, mergeRows, parallelFinder } from "./parallel.js";
import { dualConstraints, fixIfDominated, Propagation, removeIfImplied } from "./propagation.js";
import { buildReduction } from "./reduction.js";
import { reduceRow } from "./rows.js";
import type { Presolved } from "./types.js";
import type { Worklist } from "./worklist.js";
import { Workspace } from "./workspace.js";

const MAX_ROUNDS = 10;
/**
 * A round costs about one iteration of the solver. Another follows only if it removed a row per this many
 * entries, and this share of the rows.
 */
const ENTRIES_PER_ROW_REMOVED = 200;
const MIN_ROW_SHARE = 0.05;
/** Lines visited between two looks at the clock. */
const BATCH = 512;

export async function presolve(problem: Problem, budget: Budget): Promise<Presolved> {
  const work = new Workspace(problem);
  const presolver = new Presolver(work, budget);
  const entries = problem.matrix.starts[work.numCols];
  await presolver.settle();
  for (let round = 0; round < MAX_ROUNDS && !work.certificate; round++) {
    const before = work.rowsRemoved;
    await presolver.mergeParallel();
    if (round === 0) await presolver.useDualBounds();
    await presolver.settle();
    await presolver.usePrimalBounds(round);
    await presolver.settle();
    const needed = Math.max(entries / ENTRIES_PER_ROW_REMOVED, MIN_ROW_SHARE * (work.numRows - before));
    if (work.rowsRemoved - before <= needed) break;
  }
  return work.certificate ?? buildReduction(work);
}

class Presolver {
  private readonly work: Workspace;
  private readonly budget: Budget;
  /** Current for every row that has no pending change. */
  private readonly activities: Activities;

  constructor(work: Workspace, budget: Budget) {
    this.work = work;
    this.budget = budget;
    this.activities = new Activities(work.constraints(), true);
  }

  /** Runs the cheap reductions until none applies. */
  async settle(): Promise<void> {
    this.work.rowList.flush();
    this.work.colList.flush();
    do if (this.budget.due()) await this.budget.pause();
    while (this.visitQueued());
  }

  async mergeParallel(): Promise<void> {
    const { work } = this;
    await this.sweep(work.rowList, parallelFinder(work, work.rows, mergeRows));
    await this.sweep(work.colList, parallelFinder(work, work.cols, mergeColumns));
  }

  async useDualBounds(): Promise<void> {
    const { work } = this;
    const activities = new Activities(dualConstraints(work), false);
    const bounds = new Propagation(activities);
    await this.sweep(work.colList, (j) => {
      if (work.colUpper[j] - work.colLower[j] < Infinity) return;
      activities.measure(j);
      bounds.collect(j);
    });
    if (bounds.found) await this.sweep(work.colList, (j) => fixIfDominated(work, bounds, j));
  }

  async usePrimalBounds(round: number): Promise<void> {
    const { work, activities } = this;
    const bounds = new Propagation(activities);
    if (work.changed) await this.sweep(work.colList, (j) => work.announceBounds(j));
    await this.sweep(work.rowList, (i) => {
      if (work.rowList.pending[i] !== 0) activities.measure(i);
      bounds.collect(i);
    });
    if (bounds.found) await this.sweep(work.rowList, (i) => removeIfImplied(work, bounds, i));
    await this.sweep(work.colList, (j) => reduceImpliedFree(work, activities, j, round));
  }

  /** Visits a batch of queued lines; false once there are no more. */
  private visitQueued(): boolean {
    const { work } = this;
    const { rowList, colList } = work;
    for (let count = 0; count < BATCH; count++) {
      if (work.certificate || rowList.size + colList.size === 0) return false;
      if (rowList.size > 0) {
        const i = rowList.pop();
        if (!rowList.removed[i]) reduceRow(work, this.activities, i);
      } else {
        const j = colList.pop();
        if (!colList.removed[j]) reduceColumn(work, j);
      }
    }
    return true;
  }

  private async sweep({ removed }: Worklist, visit: (line: number) => void): Promise<void> {
    for (let first = 0; first < removed.length && !this.work.certificate; first += BATCH) {
      if (this.budget.due()) await this.budget.pause();
      visitBatch(removed, first, visit);
    }
  }
}

function visitBatch(removed: Uint8Array, first: number, visit: (line: number) => void): void {
  const end = Math.min(first + BATCH, removed.length);
  for (let line = first; line < end; line++) if (!removed[line]) visit(line);
}

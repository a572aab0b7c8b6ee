/**
 * Bounds on y, from the rows' senses and from singleton columns with an infinite bound (u = ∞ means
 * c - a y ≥ 0). A column whose z = c - aᵀy has one sign for all such y is at a bound, and so is a row whose y has.
 */
import type { Workspace } from "./workspace.js";

export class DualBounds {
  private readonly work: Workspace;
  /** Row i's lower bound is at index 2i and its upper at 2i + 1. */
  private readonly bound: Float64Array;
  /** The column that gives each bound, and so has to stay; or -1. */
  private readonly source: Int32Array;
  /** False if no column gives a bound, so that the signs alone, which `reduceColumn` uses, say it all. */
  informative = false;

  constructor(work: Workspace) {
    const { numRows, numCols, cols, rowLower, rowUpper } = work;
    this.work = work;
    this.bound = new Float64Array(2 * numRows);
    this.source = new Int32Array(2 * numRows).fill(-1);
    for (let i = 0; i < numRows; i++) {
      if (rowUpper[i] < Infinity) this.bound[2 * i] = -Infinity;
      if (rowLower[i] > -Infinity) this.bound[2 * i + 1] = Infinity;
    }
    for (let j = 0; j < numCols; j++) {
      if (cols.length(j) !== 1 || !work.isLinear(j)) continue;
      if (work.colUpper[j] === Infinity) this.tighten(j, 1);
      if (work.colLower[j] === -Infinity) this.tighten(j, -1);
    }
  }

  reduceColumn(j: number): void {
    const { work, bound, source } = this;
    const { start, end, index, value } = work.cols;
    if (!work.isLinear(j)) return;
    let least = work.cost[j];
    let most = least;
    for (let p = start[j]; p < end[j]; p++) {
      const at = 2 * index[p];
      const a = value[p];
      if (source[at] === j || source[at + 1] === j) return;
      least -= a * bound[a > 0 ? at + 1 : at];
      most -= a * bound[a > 0 ? at : at + 1];
    }
    if (least >= 0 && work.colLower[j] > -Infinity) work.fix(j, work.colLower[j]);
    else if (most <= 0 && work.colUpper[j] < Infinity) work.fix(j, work.colUpper[j]);
  }

  reduceRow(i: number): void {
    const lower = this.work.rowLower[i];
    const upper = this.work.rowUpper[i];
    const active = this.bound[2 * i] > 0 ? lower : this.bound[2 * i + 1] < 0 ? upper : Infinity;
    if (lower < upper && Number.isFinite(active)) this.work.setRowBounds(i, active, active);
  }

  /** Uses sign · zⱼ ≥ 0. */
  private tighten(j: number, sign: number): void {
    const { cols, cost } = this.work;
    const a = cols.value[cols.start[j]];
    const isUpper = a * sign > 0;
    const at = 2 * cols.index[cols.start[j]] + (isUpper ? 1 : 0);
    const limit = cost[j] / a;
    if (isUpper ? limit >= this.bound[at] : limit <= this.bound[at]) return;
    this.bound[at] = limit;
    this.source[at] = j;
    this.informative = true;
  }
}

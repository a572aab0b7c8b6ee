/** Groups columns of G that share most of their rows, so that forming can treat each group as a dense block. */
import type { Csc } from "../sparse/csc.js";

export interface ColumnGroup {
  readonly columns: number[];
  /** The union of their rows, in no order. */
  readonly rows: number[];
}

/** Groups that can still grow, one bit of a byte each. Eight find nearly all that sorting by pattern would. */
const OPEN = 8;

/** Nanoseconds to form from a group: for each entry of its product, one scatter and `width` multiplications. */
function groupCost(width: number, height: number): number {
  return 50 + height * (10 + 2 * width) + height * height * (1 + 0.2 * width);
}

/** Puts each column in the recent group that it makes least dearer, or in a new one. */
export class ColumnGrouper {
  readonly groups: ColumnGroup[] = [];
  /** Group k has bit k % OPEN in the byte of each of its rows. Groups from `firstOpen` on are open. */
  private readonly members: Uint8Array;
  private firstOpen = 0;
  private readonly g: Csc;
  private readonly widest: number;

  constructor(g: Csc, widest: number) {
    this.g = g;
    this.widest = widest;
    this.members = new Uint8Array(g.numRows);
  }

  add(column: number): void {
    const { groups, members } = this;
    const { starts, indices } = this.g;
    const chosen = this.choose(starts[column], starts[column + 1]);
    if (chosen === groups.length) {
      this.close(chosen + 1 - OPEN);
      groups.push({ columns: [], rows: [] });
    }
    const { columns, rows } = groups[chosen];
    const bit = 1 << (chosen % OPEN);
    columns.push(column);
    for (let p = starts[column]; p < starts[column + 1]; p++) {
      if (!(members[indices[p]] & bit)) rows.push(indices[p]);
      members[indices[p]] |= bit;
    }
  }

  /** No later column joins a group before `end`. */
  close(end = this.groups.length): void {
    for (; this.firstOpen < end; this.firstOpen++) {
      for (const row of this.groups[this.firstOpen].rows)
        this.members[row] &= ~(1 << (this.firstOpen % OPEN));
    }
  }

  private choose(start: number, end: number): number {
    const { groups, members } = this;
    const { indices } = this.g;
    let chosen = groups.length;
    let least = groupCost(1, end - start);
    for (let k = groups.length - 1; k >= this.firstOpen; k--) {
      const width = groups[k].columns.length;
      const height = groups[k].rows.length;
      const before = groupCost(width, height);
      if (width === this.widest || groupCost(width + 1, Math.max(height, end - start)) - before >= least)
        continue;
      let union = height + end - start;
      for (let p = start, shift = k % OPEN; p < end; p++) union -= (members[indices[p]] >> shift) & 1;
      const extra = groupCost(width + 1, union) - before;
      if (extra < least) [chosen, least] = [k, extra];
    }
    return chosen;
  }
}

/** Decides which supernodes to merge: explicit zeros cost flops, but a wider block scatters its update less often. */
import { extend, type Int } from "../portable.js";
import { supernodeCost } from "../cost/cpu.js";
import { groupByKey, type Groups } from "./graph.js";

/** Blocks of consecutive columns in a postordered forest, each with its ascending rows under the diagonal block. */
export interface Blocks {
  readonly firstColumn: Int32Array;
  readonly parent: Int32Array;
  readonly rowStarts: Int32Array;
  readonly rows: Int32Array;
}

/** Past this width the scatter is a small part of a block's cost, and joining siblings only adds zeros. */
const WIDE = 32;
/** Shorter blocks save less than comparing them takes. */
const SHORTEST_SIBLING = 4;
/** Groups of siblings that a further one is compared with. */
const OPEN_GROUPS = 4;

/** A group of blocks goes by the number of its last block, its leader. */
export class Amalgamation {
  /** A later block of the same group, or the block itself for a leader. */
  readonly into: Int32Array;
  /** By leader: the group's columns, and its rows under them. */
  readonly width: Int32Array;
  readonly height: Int32Array;
  /** Where its rows begin in `rows`, which holds those of the blocks and then, up to `used`, unions of them. */
  readonly firstRow: Int32Array;
  rows: Int32Array;
  private used: Int;
  private readonly blocks: Blocks;
  /** The groups that a further sibling may join, oldest first. */
  private readonly open: Int32Array = new Int32Array(OPEN_GROUPS + 1);
  private numOpen: Int = 0;

  constructor(blocks: Blocks) {
    const { firstColumn, rowStarts, parent } = blocks;
    this.blocks = blocks;
    this.into = new Int32Array(parent.length);
    this.width = new Int32Array(parent.length);
    this.height = new Int32Array(parent.length);
    this.firstRow = rowStarts.slice();
    this.rows = blocks.rows;
    this.used = rowStarts[parent.length];
    for (let s = 0; s < parent.length; s++) {
      this.into[s] = s;
      this.width[s] = firstColumn[s + 1] - firstColumn[s];
      this.height[s] = rowStarts[s + 1] - rowStarts[s];
    }
  }

  /** The children of each group, by ascending height. */
  children(): Groups {
    const { parent, firstColumn } = this.blocks;
    const { into } = this;
    for (let s = into.length - 1; s >= 0; s--) into[s] = into[into[s]];
    const sorted = groupByKey(this.height, firstColumn[parent.length]).items;
    const keys = new Int32Array(sorted.length);
    for (let k = 0; k < keys.length; k++) {
      const s = sorted[k];
      keys[k] = into[s] === s && parent[s] >= 0 ? into[parent[s]] : -1;
    }
    const { starts, items } = groupByKey(keys, keys.length);
    for (let k = 0; k < items.length; k++) items[k] = sorted[items[k]];
    return { starts, items };
  }

  /** Merges a group with one of the open groups of its siblings, or else opens it. Returns the work done. */
  joinSiblings(s: Int): Int {
    const { width, height, open } = this;
    if (width[s] >= WIDE || height[s] < SHORTEST_SIBLING) return 0;
    const work = 2 * this.numOpen * height[s];
    for (let k = this.numOpen - 1; k >= 0; k--) {
      const leader = this.joinIfCheaper(s, open[k]);
      if (leader < 0) continue;
      this.close(k);
      if (width[leader] < WIDE) open[this.numOpen++] = leader;
      return work;
    }
    open[this.numOpen++] = s;
    if (this.numOpen > OPEN_GROUPS) this.close(0);
    return work;
  }

  closeAll(): void {
    this.numOpen = 0;
  }

  /** Merges a group into its parent's, whose rows hold its own, if that is cheaper. */
  joinParent(child: Int, parent: Int): void {
    const { width, height } = this;
    const apart = supernodeCost(width[child], height[child]) + supernodeCost(width[parent], height[parent]);
    if (supernodeCost(width[child] + width[parent], height[parent]) > apart) return;
    width[parent] += width[child];
    this.into[child] = parent;
  }

  private close(k: Int): void {
    this.numOpen--;
    for (let later = k; later < this.numOpen; later++) this.open[later] = this.open[later + 1];
  }

  /** The leader of the joined group, or -1. */
  private joinIfCheaper(s: Int, t: Int): Int {
    const { width, height } = this;
    const apart = supernodeCost(width[s], height[s]) + supernodeCost(width[t], height[t]);
    const columns = width[s] + width[t];
    if (supernodeCost(columns, Math.max(height[s], height[t])) > apart) return -1;
    const count = this.unite(s, t);
    if (supernodeCost(columns, count) > apart) return -1;
    const leader = Math.max(s, t);
    if (count > height[leader]) {
      this.firstRow[leader] = this.used;
      this.used += count;
    }
    this.into[Math.min(s, t)] = leader;
    width[leader] = columns;
    height[leader] = count;
    return leader;
  }

  /** Writes the union of two groups' rows after the used ones, and returns its length. */
  private unite(s: Int, t: Int): Int {
    this.rows = extend(this.rows, this.used + this.height[s] + this.height[t]);
    const { rows, firstRow, height, used } = this;
    let p = firstRow[s];
    let q = firstRow[t];
    const pEnd = p + height[s];
    const qEnd = q + height[t];
    let end = used;
    while (p < pEnd && q < qEnd) {
      const x = rows[p];
      const y = rows[q];
      rows[end++] = x < y ? x : y;
      if (x <= y) p++;
      if (y <= x) q++;
    }
    while (p < pEnd) rows[end++] = rows[p++];
    while (q < qEnd) rows[end++] = rows[q++];
    return end - used;
  }
}

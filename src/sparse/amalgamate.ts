/** Decides which supernodes to merge: explicit zeros cost flops, but a wider block scatters its update less often. */
import { supernodeCost } from "./cost.js";
import { groupByKey } from "./graph.js";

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
  private readonly blocks: Blocks;
  /** The rows of the groups that have more than their leader's. */
  private readonly unions = new Map<number, Int32Array>();
  private readonly scratch: Int32Array;

  constructor(blocks: Blocks) {
    const { firstColumn, rowStarts, parent } = blocks;
    this.blocks = blocks;
    this.into = new Int32Array(parent.length);
    this.width = new Int32Array(parent.length);
    this.height = new Int32Array(parent.length);
    this.scratch = new Int32Array(firstColumn[parent.length]);
    for (let s = 0; s < parent.length; s++) {
      this.into[s] = s;
      this.width[s] = firstColumn[s + 1] - firstColumn[s];
      this.height[s] = rowStarts[s + 1] - rowStarts[s];
    }
  }

  rowsOf(leader: number): Int32Array {
    const { rows, rowStarts } = this.blocks;
    return this.unions.get(leader) ?? rows.subarray(rowStarts[leader], rowStarts[leader + 1]);
  }

  /** The children of each group, by ascending height. */
  children(): { starts: Int32Array; items: Int32Array } {
    const { parent } = this.blocks;
    const { into } = this;
    for (let s = into.length - 1; s >= 0; s--) into[s] = into[into[s]];
    const sorted = groupByKey(this.height, this.scratch.length).items;
    const keys = new Int32Array(sorted.length);
    for (let k = 0; k < keys.length; k++) {
      const s = sorted[k];
      keys[k] = into[s] === s && parent[s] >= 0 ? into[parent[s]] : -1;
    }
    const { starts, items } = groupByKey(keys, keys.length);
    for (let k = 0; k < items.length; k++) items[k] = sorted[items[k]];
    return { starts, items };
  }

  /** Merges a group with one of the `open` groups of its siblings, or else opens it. Returns the work done. */
  joinSiblings(s: number, open: number[]): number {
    const { width, height } = this;
    if (width[s] >= WIDE || height[s] < SHORTEST_SIBLING) return 0;
    const work = 2 * open.length * height[s];
    for (let k = open.length - 1; k >= 0; k--) {
      const leader = this.joinIfCheaper(s, open[k]);
      if (leader < 0) continue;
      open.splice(k, 1);
      if (width[leader] < WIDE) open.push(leader);
      return work;
    }
    if (open.push(s) > OPEN_GROUPS) open.shift();
    return work;
  }

  /** Merges a group into its parent's, whose rows hold its own, if that is cheaper. */
  joinParent(child: number, parent: number): void {
    const { width, height } = this;
    const apart = supernodeCost(width[child], height[child]) + supernodeCost(width[parent], height[parent]);
    if (supernodeCost(width[child] + width[parent], height[parent]) > apart) return;
    width[parent] += width[child];
    this.into[child] = parent;
  }

  /** The leader of the joined group, or -1. */
  private joinIfCheaper(s: number, t: number): number {
    const { width, height, scratch } = this;
    const apart = supernodeCost(width[s], height[s]) + supernodeCost(width[t], height[t]);
    const columns = width[s] + width[t];
    if (supernodeCost(columns, Math.max(height[s], height[t])) > apart) return -1;
    const count = unite(this.rowsOf(s), this.rowsOf(t), scratch);
    if (supernodeCost(columns, count) > apart) return -1;
    const leader = Math.max(s, t);
    if (count > height[leader]) this.unions.set(leader, scratch.slice(0, count));
    this.unions.delete(Math.min(s, t));
    this.into[Math.min(s, t)] = leader;
    width[leader] = columns;
    height[leader] = count;
    return leader;
  }
}

/** The union of two ascending lists; returns its length. */
function unite(left: Int32Array, right: Int32Array, out: Int32Array): number {
  let p = 0;
  let q = 0;
  let count = 0;
  while (p < left.length && q < right.length) {
    const x = left[p];
    const y = right[q];
    out[count++] = x < y ? x : y;
    if (x <= y) p++;
    if (y <= x) q++;
  }
  while (p < left.length) out[count++] = left[p++];
  while (q < right.length) out[count++] = right[q++];
  return count;
}

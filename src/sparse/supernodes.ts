/** Groups the columns of L into supernodes, with some explicit zeros where that is faster, and finds their rows. */
import type { Budget } from "../budget.js";
import { supernodeCost } from "./cost.js";
import { type EliminationTree, postorderRanks } from "./elimination-tree.js";
import { accumulate, type Graph, groupByKey, invert } from "./graph.js";
import { sweep } from "./sweep.js";
import type { Symbolic } from "./symbolic-types.js";

/** Consecutive columns in blocks that form a postordered forest. `below` counts a block's rows under its own. */
interface Partition {
  readonly order: Int32Array;
  readonly firstColumn: Int32Array;
  readonly parent: Int32Array;
  readonly below: Int32Array;
}

export async function findSupernodes(
  graph: Graph,
  tree: EliminationTree,
  ordering: Symbolic["ordering"],
  budget: Budget,
): Promise<Symbolic> {
  const partition = mergeIntoParents(exactSupernodes(tree));
  const { order, firstColumn, parent, below } = partition;
  const { rowStarts, rows } = await findRows(graph, partition, budget);
  let nonzeros = 0;
  let flops = 0;
  for (let s = 0; s < parent.length; s++) {
    for (let count = rowStarts[s + 1] - rowStarts[s]; count > below[s]; count--) {
      nonzeros += count;
      flops += count * count;
    }
  }
  const position = invert(order);
  const numSupernodes = parent.length;
  return {
    size: graph.size,
    order,
    position,
    numSupernodes,
    firstColumn,
    parent,
    rowStarts,
    rows,
    nonzeros,
    flops,
    ordering,
  };
}

/** Runs of columns with the same pattern. */
function exactSupernodes({ order, parent, counts }: EliminationTree): Partition {
  const size = order.length;
  const block = new Int32Array(size);
  const firstColumn = new Int32Array(size + 1);
  let count = 0;
  for (let k = 0; k < size; k++) {
    if (k === 0 || parent[k - 1] !== k || counts[k - 1] !== counts[k] + 1) firstColumn[count++] = k;
    block[k] = count - 1;
  }
  firstColumn[count] = size;
  const blockParent = new Int32Array(count);
  const below = new Int32Array(count);
  for (let s = 0; s < count; s++) {
    const last = firstColumn[s + 1] - 1;
    blockParent[s] = parent[last] < 0 ? -1 : block[parent[last]];
    below[s] = counts[last] - 1;
  }
  return { order, firstColumn: firstColumn.slice(0, count + 1), parent: blockParent, below };
}

/** Merges a block into its parent wherever the cost model prefers that; the tallest children have first pick. */
function mergeIntoParents(partition: Partition): Partition {
  const { firstColumn, parent, below } = partition;
  const count = parent.length;
  const width = new Int32Array(count);
  const into = new Int32Array(count);
  for (let s = 0; s < count; s++) {
    width[s] = firstColumn[s + 1] - firstColumn[s];
    into[s] = s;
  }
  const { starts, items } = childrenByHeight(partition);
  for (let s = 0; s < count; s++) {
    for (let p = starts[s + 1] - 1; p >= starts[s]; p--) {
      const child = items[p];
      const apart = supernodeCost(width[child], below[child]) + supernodeCost(width[s], below[s]);
      if (supernodeCost(width[child] + width[s], below[s]) > apart) continue;
      width[s] += width[child];
      into[child] = s;
    }
  }
  return regroup(partition, into, below);
}

/** The children of each block, by ascending `below`. Roots are listed as the children of one more block. */
function childrenByHeight({ order, parent, below }: Partition): { starts: Int32Array; items: Int32Array } {
  const count = parent.length;
  const sorted = groupByKey(below, order.length).items;
  const keys = new Int32Array(count);
  for (let k = 0; k < count; k++) keys[k] = parent[sorted[k]] < 0 ? count : parent[sorted[k]];
  const { starts, items } = groupByKey(keys, count + 1);
  for (let k = 0; k < count; k++) items[k] = sorted[items[k]];
  return { starts, items };
}

/** Joins each block s to block `into[s]` ≥ s. A block that stays gives its group its parent and `below`. */
function regroup(partition: Partition, into: Int32Array, below: Int32Array): Partition {
  const { order, firstColumn, parent } = partition;
  const count = parent.length;
  const group = new Int32Array(count);
  let numGroups = 0;
  for (let s = 0; s < count; s++) if (into[s] === s) group[s] = numGroups++;
  const groupParent = new Int32Array(numGroups);
  for (let s = count - 1; s >= 0; s--) {
    if (into[s] !== s) group[s] = group[into[s]];
    else groupParent[group[s]] = parent[s] < 0 ? -1 : group[parent[s]];
  }
  const rank = postorderRanks(groupParent);
  const merged = {
    order: new Int32Array(order.length),
    firstColumn: new Int32Array(numGroups + 1),
    parent: new Int32Array(numGroups),
    below: new Int32Array(numGroups),
  };
  for (let s = 0; s < count; s++) {
    const g = group[s];
    merged.firstColumn[rank[g] + 1] += firstColumn[s + 1] - firstColumn[s];
    if (into[s] !== s) continue;
    merged.parent[rank[g]] = groupParent[g] < 0 ? -1 : rank[groupParent[g]];
    merged.below[rank[g]] = below[s];
  }
  accumulate(merged.firstColumn);
  const next = merged.firstColumn.slice();
  for (let s = 0; s < count; s++) {
    for (let k = firstColumn[s]; k < firstColumn[s + 1]; k++) merged.order[next[rank[group[s]]]++] = order[k];
  }
  return merged;
}

/** Row i belongs to the blocks on the paths from its earlier neighbours up to its own, so rows arrive sorted. */
async function findRows(
  graph: Graph,
  { order, firstColumn, parent, below }: Partition,
  budget: Budget,
): Promise<{ rowStarts: Int32Array; rows: Int32Array }> {
  const { size, starts, neighbours } = graph;
  const count = parent.length;
  const rowStarts = new Int32Array(count + 1);
  const blockOfVertex = new Int32Array(size);
  for (let s = 0; s < count; s++) {
    rowStarts[s + 1] = firstColumn[s + 1] - firstColumn[s] + below[s];
    for (let k = firstColumn[s]; k < firstColumn[s + 1]; k++) blockOfVertex[order[k]] = s;
  }
  const rows = new Int32Array(accumulate(rowStarts));
  const next = rowStarts.slice();
  const lastRow = new Int32Array(count).fill(-1);
  await sweep(size, budget, (row) => {
    const vertex = order[row];
    const own = blockOfVertex[vertex];
    let work = starts[vertex + 1] - starts[vertex];
    rows[next[own]++] = row;
    for (let p = starts[vertex], end = starts[vertex + 1]; p < end; p++) {
      for (let s = blockOfVertex[neighbours[p]]; s < own && lastRow[s] !== row; s = parent[s], work++) {
        lastRow[s] = row;
        rows[next[s]++] = row;
      }
    }
    return work;
  });
  return { rowStarts, rows };
}

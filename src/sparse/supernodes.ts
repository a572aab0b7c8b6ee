/** From an elimination tree to the supernodes of L and their rows. */
import type { Budget } from "../budget.js";
import type { Real } from "../portable.js";
import { Amalgamation, type Blocks } from "./amalgamate.js";
import { type EliminationTree, postorderRanks } from "./elimination-tree.js";
import { accumulate, type Graph, invert } from "./graph.js";
import type { Symbolic } from "./symbolic-types.js";

export async function findSupernodes(graph: Graph, tree: EliminationTree, budget: Budget): Promise<Symbolic> {
  const blocks = await exactSupernodes(graph, tree, budget);
  const groups = await amalgamate(blocks, budget);
  const { leaders, firstColumn, parent, moved } = renumber(blocks, groups);
  if (budget.due()) await budget.pause();
  const { size } = graph;
  const numSupernodes = leaders.length;
  const order = new Int32Array(size);
  for (let k = 0; k < size; k++) order[moved[k]] = tree.order[k];
  const rowStarts = new Int32Array(numSupernodes + 1);
  let nonzeros: Real = 0;
  let flops: Real = 0;
  for (let s = 0; s < numSupernodes; s++) {
    const below = groups.height[leaders[s]];
    rowStarts[s + 1] = groups.width[leaders[s]] + below;
    for (let count = rowStarts[s + 1]; count > below; count--) {
      nonzeros += count;
      flops += (count as Real) * count;
    }
  }
  const rows = new Int32Array(accumulate(rowStarts));
  for (let s = 0; s < numSupernodes; s++) {
    let end = rowStarts[s];
    for (let k = firstColumn[s]; k < firstColumn[s + 1]; k++) rows[end++] = k;
    // These rows lie on one path of the tree, so moving them keeps them ascending.
    for (let p = groups.firstRow[leaders[s]], last = rowStarts[s + 1]; end < last; p++)
      rows[end++] = moved[groups.rows[p]];
    if (budget.spend(end - rowStarts[s])) await budget.pause();
  }
  const position = invert(order);
  return {
    size,
    order,
    position,
    numSupernodes,
    firstColumn,
    parent,
    rowStarts,
    rows,
    nonzeros,
    flops,
  };
}

/** Runs of columns with the same pattern. */
async function exactSupernodes(graph: Graph, tree: EliminationTree, budget: Budget): Promise<Blocks> {
  const { size, starts, neighbours } = graph;
  const { order, counts } = tree;
  const blockOfVertex = new Int32Array(size);
  const firstColumn = new Int32Array(size + 1);
  let count = 0;
  for (let k = 0; k < size; k++) {
    if (k === 0 || tree.parent[k - 1] !== k || counts[k - 1] !== counts[k] + 1) firstColumn[count++] = k;
    blockOfVertex[order[k]] = count - 1;
  }
  firstColumn[count] = size;
  const parent = new Int32Array(count);
  const rowStarts = new Int32Array(count + 1);
  for (let s = 0; s < count; s++) {
    const last = firstColumn[s + 1] - 1;
    parent[s] = tree.parent[last] < 0 ? -1 : blockOfVertex[order[tree.parent[last]]];
    rowStarts[s + 1] = counts[last] - 1;
  }
  const rows = new Int32Array(accumulate(rowStarts));
  const next = rowStarts.slice();
  const lastRow = new Int32Array(count).fill(-1);
  // A row belongs to the blocks on the paths from its earlier neighbours up to its own, so rows arrive sorted.
  for (let row = 0; row < size; row++) {
    const vertex = order[row];
    const own = blockOfVertex[vertex];
    let work = starts[vertex + 1] - starts[vertex];
    for (let p = starts[vertex], end = starts[vertex + 1]; p < end; p++) {
      for (let s = blockOfVertex[neighbours[p]]; s < own && lastRow[s] !== row; s = parent[s], work++) {
        lastRow[s] = row;
        rows[next[s]++] = row;
      }
    }
    if (budget.spend(work)) await budget.pause();
  }
  return { firstColumn, parent, rowStarts, rows };
}

/**
 * Siblings first: the thin leaves under one dense block, as in a transport problem, then become a few
 * blocks with a fast update, instead of widening their parent one by one.
 */
async function amalgamate(blocks: Blocks, budget: Budget): Promise<Amalgamation> {
  const { parent } = blocks;
  const groups = new Amalgamation(blocks);
  const siblings = groups.children().items;
  for (let k = 0; k < siblings.length; k++) {
    if (k > 0 && parent[siblings[k - 1]] !== parent[siblings[k]]) groups.closeAll();
    if (budget.spend(groups.joinSiblings(siblings[k]))) await budget.pause();
  }
  const { starts, items } = groups.children();
  for (let s = 0; s < parent.length; s++) {
    for (let p = starts[s + 1] - 1; p >= starts[s]; p--) groups.joinParent(items[p], s);
    if (budget.spend(8 * (starts[s + 1] - starts[s]))) await budget.pause();
  }
  return groups;
}

/** The groups in postorder, and the position to which each column moves. */
interface Numbering {
  readonly leaders: Int32Array;
  readonly firstColumn: Int32Array;
  readonly parent: Int32Array;
  readonly moved: Int32Array;
}

function renumber(blocks: Blocks, groups: Amalgamation): Numbering {
  const { into, width } = groups;
  const count = into.length;
  const group = new Int32Array(count);
  let numGroups = 0;
  for (let s = 0; s < count; s++) if (into[s] === s) group[s] = numGroups++;
  const groupParent = new Int32Array(numGroups);
  for (let s = count - 1; s >= 0; s--) {
    if (into[s] !== s) group[s] = group[into[s]];
    else groupParent[group[s]] = blocks.parent[s] < 0 ? -1 : group[blocks.parent[s]];
  }
  const rank = postorderRanks(groupParent);
  const leaders = new Int32Array(numGroups);
  const firstColumn = new Int32Array(numGroups + 1);
  const parent = new Int32Array(numGroups);
  for (let s = 0; s < count; s++) {
    if (into[s] !== s) continue;
    const g = group[s];
    leaders[rank[g]] = s;
    firstColumn[rank[g] + 1] = width[s];
    parent[rank[g]] = groupParent[g] < 0 ? -1 : rank[groupParent[g]];
  }
  const moved = new Int32Array(accumulate(firstColumn));
  const next = firstColumn.slice();
  for (let s = 0; s < count; s++) {
    for (let k = blocks.firstColumn[s]; k < blocks.firstColumn[s + 1]; k++) moved[k] = next[rank[group[s]]]++;
  }
  return { leaders, firstColumn, parent, moved };
}

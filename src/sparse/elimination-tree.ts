/**
 * The elimination tree of an order (Liu), and the column counts of L without its pattern (Gilbert, Ng and
 * Peyton). Row i of L is a subtree rooted at i; a column's count is the number of row subtrees that hold it.
 */
import type { Budget } from "../budget.js";
import { keep, mark, type Int, type Real } from "../portable.js";
import { factorCost } from "../cost/cpu.js";
import { type Graph, identity, invert } from "./graph.js";

/** An order in postorder of its own tree. `parent` and `counts` are by position. */
export interface EliminationTree {
  readonly order: Int32Array;
  readonly parent: Int32Array;
  /** Entries in each column of L, with the diagonal. */
  readonly counts: Int32Array;
  /** Σ counts and Σ counts². */
  readonly nonzeros: Real;
  readonly flops: Real;
  /** The predicted time of an iteration. */
  readonly cost: Real;
}

/** Rearranges an order into a postorder, which has the same fill, and counts that fill. */
export async function eliminationTree(
  graph: Graph,
  given: Int32Array,
  budget: Budget,
): Promise<EliminationTree> {
  const order = new Int32Array(graph.size);
  const parent = new Int32Array(graph.size);
  const scratch = mark();
  const givenParent = await findParents(graph, given, budget);
  const rank = postorderRanks(givenParent);
  if (budget.due()) await budget.pause();
  for (let k = 0; k < graph.size; k++) {
    order[rank[k]] = given[k];
    parent[rank[k]] = givenParent[k] < 0 ? -1 : rank[givenParent[k]];
  }
  const counts = keep(scratch, await countColumns(graph, order, parent, budget));
  let nonzeros: Real = 0;
  let flops: Real = 0;
  for (let k = 0; k < graph.size; k++) {
    const count = counts[k] as Real;
    nonzeros += count;
    flops += count * count;
  }
  return { order, parent, counts, nonzeros, flops, cost: factorCost(flops, nonzeros) };
}

/** Each node's place in a postorder, for a forest with parent[k] > k or -1. Siblings keep their order. */
export function postorderRanks(parent: Int32Array): Int32Array {
  const size = parent.length;
  // First the size of each subtree; once a node is ranked, the end of the room left for its children.
  const room = new Int32Array(size).fill(1);
  for (let k = 0; k < size; k++) if (parent[k] >= 0) room[parent[k]] += room[k];
  const rank = new Int32Array(size);
  let rootRoom = size;
  for (let k = size - 1; k >= 0; k--) {
    const above = parent[k];
    rank[k] = (above < 0 ? rootRoom : room[above]) - 1;
    if (above < 0) rootRoom -= room[k];
    else room[above] -= room[k];
    room[k] = rank[k];
  }
  return rank;
}

async function findParents(graph: Graph, order: Int32Array, budget: Budget): Promise<Int32Array> {
  const { size, starts, neighbours } = graph;
  const position = invert(order);
  const parent = new Int32Array(size).fill(-1);
  const ancestor = new Int32Array(size).fill(size);
  for (let k = 0; k < size; k++) {
    const from = starts[order[k]];
    const to = starts[order[k] + 1];
    for (let p = from; p < to; p++) {
      for (let node = position[neighbours[p]]; node < k;) {
        const next = ancestor[node];
        ancestor[node] = k;
        if (next === size) parent[node] = k;
        node = next;
      }
    }
    if (budget.spend(to - from)) await budget.pause();
  }
  return parent;
}

/**
 * Each row subtree puts +1 on its leaves, and -1 on the common ancestor of successive leaves and on its
 * root's parent. The sum over the descendants of a column is then 1 for each row subtree that holds it.
 */
async function countColumns(
  graph: Graph,
  order: Int32Array,
  parent: Int32Array,
  budget: Budget,
): Promise<Int32Array> {
  const { size, starts, neighbours } = graph;
  const position = invert(order);
  const counts = new Int32Array(size);
  const firstDescendant = identity(size);
  const ancestor = firstDescendant.slice();
  const lastLeaf = new Int32Array(size).fill(-1);
  for (let k = 0; k < size; k++) {
    const from = starts[order[k]];
    const to = starts[order[k] + 1];
    const first = firstDescendant[k];
    let sum = first === k ? 1 : 0;
    for (let p = from; p < to; p++) {
      const row = position[neighbours[p]];
      if (row < k) continue;
      const previous = lastLeaf[row];
      if (previous >= first) continue;
      sum++;
      lastLeaf[row] = k;
      if (previous >= 0) counts[findRoot(ancestor, previous)]--;
    }
    counts[k] += sum;
    const above = parent[k];
    if (above >= 0) {
      counts[above] += counts[k] - 1;
      ancestor[k] = above;
      firstDescendant[above] = Math.min(firstDescendant[above], first);
    }
    if (budget.spend(to - from)) await budget.pause();
  }
  return counts;
}

/** Union-find with path halving; a root is its own ancestor. */
function findRoot(ancestor: Int32Array, from: Int): Int {
  let node = from;
  while (ancestor[node] !== node) {
    const above = ancestor[ancestor[node]];
    ancestor[node] = above;
    node = above;
  }
  return node;
}

/** Multilevel bisection, after Karypis and Kumar: coarsen, cut the smallest graph, refine on the way back. */
import type { Budget } from "../../budget.js";
import type { Int } from "../../portable.js";
import { contract, type Draws, matchHeavyEdges, type WeightedGraph } from "./coarsen.js";
import { SEPARATOR, Separator } from "./separator.js";

/** Halving or doubling these moved the cost of ten LP and QP factors by no more than another seed does. */
const COARSEST = 60;
const FIRST_CUTS = 6;
const MAX_PASSES = 20;

/** A graph, and where each of its vertices went in the next coarser one. */
interface Level {
  readonly fine: WeightedGraph;
  readonly target: Int32Array;
}

export async function bisect(graph: WeightedGraph, draws: Draws, budget: Budget): Promise<Separator> {
  let total = 0;
  for (let v = 0; v < graph.size; v++) total += graph.weights[v];
  const levels = new Array<Level>();
  let coarse = graph;
  while (coarse.size > COARSEST) {
    const matching = await matchHeavyEdges(coarse, Math.ceil((1.5 * total) / COARSEST) as Int, draws, budget);
    if (matching.size > 0.9 * coarse.size) break;
    levels.push({ fine: coarse, target: matching.target });
    coarse = await contract(coarse, matching, budget);
  }
  let candidates = new Array<Separator>();
  for (let k = 0; k < FIRST_CUTS; k++) {
    candidates.push(await refine(coarse, growSide(coarse, draws.next(coarse.size), total), budget));
  }
  for (let level = levels.length - 1; level >= 0; level--) {
    const { fine, target } = levels[level];
    // Rival cuts live on while refining them all is less work than half a pass over the whole graph.
    const rivals = graph.starts[graph.size] / (2 * fine.starts[fine.size] + 1);
    const survivors = cheapest(candidates, Math.max(1, Math.floor(rivals) as Int));
    candidates = new Array<Separator>();
    for (let k = 0; k < survivors.length; k++) {
      candidates.push(await refine(fine, project(survivors[k].side, target), budget));
    }
  }
  return cheapest(candidates, 1)[0];
}

/** Up to `count` separators of the least, and different, costs. */
function cheapest(separators: Array<Separator>, count: Int): Array<Separator> {
  const chosen = new Array<Separator>();
  for (let floor = -Infinity; chosen.length < count;) {
    let best = -1;
    for (let k = 0; k < separators.length; k++) {
      const cost = separators[k].cost();
      if (cost > floor && (best < 0 || cost < separators[best].cost())) best = k;
    }
    if (best < 0) break;
    chosen.push(separators[best]);
    floor = separators[best].cost();
  }
  return chosen;
}

function project(coarseSide: Uint8Array, target: Int32Array): Uint8Array {
  const side = new Uint8Array(target.length);
  for (let v = 0; v < side.length; v++) side[v] = coarseSide[target[v]];
  return side;
}

/** Passes to each side in turn, the lighter first, until neither gains. */
async function refine(graph: WeightedGraph, side: Uint8Array, budget: Budget): Promise<Separator> {
  const separator = new Separator(graph, side);
  let to = separator.sizes[0] < separator.sizes[1] ? 0 : 1;
  for (let pass = 0, failures = 0; pass < MAX_PASSES && failures < 2; pass++, to = 1 - to) {
    failures = separator.improve(to) ? 0 : failures + 1;
    if (budget.due()) await budget.pause();
  }
  return separator;
}

/** Grows side 0 breadth first from `seed` until the sides balance; the search's frontier separates them. */
function growSide(graph: WeightedGraph, seed: Int, total: Int): Uint8Array {
  const { size, starts, neighbours, weights } = graph;
  const side = new Uint8Array(size).fill(1);
  const queue = new Int32Array(size);
  let grown = 0;
  let untouched = total;
  for (let head = 0, tail = 0, root = seed; grown < untouched; head++) {
    if (head === tail) {
      while (side[root] !== 1) root = (root + 1) % size;
      queue[tail++] = root;
      untouched -= weights[root];
    }
    const v = queue[head];
    side[v] = 0;
    grown += weights[v];
    for (let p = starts[v]; p < starts[v + 1]; p++) {
      const u = neighbours[p];
      if (side[u] !== 1) continue;
      side[u] = SEPARATOR;
      untouched -= weights[u];
      queue[tail++] = u;
    }
  }
  return side;
}

/** Tries one ordering after another, each only if the time that it is likely to save exceeds the time it takes. */
import type { Budget } from "../budget.js";
import { keep, mark, type Real } from "../portable.js";
import { dissectionTime, greedyTime, ITERATIONS, MAX_FACTOR_ENTRIES } from "../cost/cpu.js";
import { Draws } from "./dissection/coarsen.js";
import { dissect } from "./dissection/dissect.js";
import { type EliminationTree, eliminationTree } from "./elimination-tree.js";
import { type Graph, select } from "./graph.js";
import { minimumDegree, Score } from "./minimum-degree.js";
import { peel } from "./peel.js";

export interface Ordering {
  readonly tree: EliminationTree;
  readonly dissected: boolean;
  /** The predicted time of one more greedy ordering and its tree. */
  readonly time: Real;
}

/** The share of the cost of fill that each attempt saves, on average over the Netlib, Kennington and Meszaros LPs. */
const DISSECTION_GAIN = 0.4;
const MEAN_FILL_GAIN = 0.15;
const RETRY_GAIN = 0.025;
const MAX_RETRIES = 3;

export async function firstOrdering(graph: Graph, budget: Budget): Promise<Ordering> {
  return await orderGreedily(graph, Score.Degree, budget);
}

export async function improveOrdering(graph: Graph, first: Ordering, budget: Budget): Promise<Ordering> {
  // Dissection rarely saves more entries than this, and the greedy ordering gives up here.
  if (first.tree.nonzeros > 4 * MAX_FACTOR_ENTRIES) return first;
  const draws = new Draws();
  const timeToDissect = first.time + dissectionTime(graph.size, graph.starts[graph.size]);
  let best = first;
  let dissected = Infinity;
  if (DISSECTION_GAIN * stake(graph, best) > timeToDissect) {
    const ordering = await orderByDissection(graph, draws, budget);
    dissected = ordering.tree.cost;
    best = cheaper(best, ordering);
  }
  // Mean fill has not been seen to catch up with a dissection that wins by more than this.
  if (dissected > 0.6 * first.tree.cost && MEAN_FILL_GAIN * stake(graph, best) > first.time) {
    best = cheaper(best, await orderGreedily(graph, Score.MeanFill, budget));
  }
  // Dissections of one graph differ by up to a half, so one that came close deserves other draws.
  for (let retry = 0; retry < MAX_RETRIES && dissected < 1.5 * best.tree.cost; retry++) {
    if (RETRY_GAIN * stake(graph, best) <= timeToDissect) break;
    best = cheaper(best, await orderByDissection(graph, draws, budget));
  }
  return best;
}

/** The time that fill takes over a whole solve. The graph's own entries are in every factor, and flops go with the square of the entries. */
function stake(graph: Graph, ordering: Ordering): Real {
  const { nonzeros, cost } = ordering.tree;
  const fillShare = 1 - (graph.size + graph.starts[graph.size] / 2) / nonzeros;
  return fillShare * fillShare * ITERATIONS * cost;
}

function cheaper(best: Ordering, other: Ordering): Ordering {
  return other.tree.cost < best.tree.cost ? other : best;
}

async function orderByDissection(graph: Graph, draws: Draws, budget: Budget): Promise<Ordering> {
  const scratch = mark();
  const stages = keep(scratch, await dissect(graph, draws, budget));
  return await orderGreedily(graph, Score.MeanFill, budget, stages);
}

async function orderGreedily(
  graph: Graph,
  score: Score,
  budget: Budget,
  stages?: Int32Array,
): Promise<Ordering> {
  const scratch = mark();
  const { graph: core, vertices } = await peel(graph, budget, stages);
  const left = vertices.slice(graph.size - core.size);
  const { order, work } = await minimumDegree(core, score, budget, stages ? select(stages, left) : undefined);
  for (let k = 0; k < core.size; k++) vertices[graph.size - core.size + k] = left[order[k]];
  const tree = await eliminationTree(graph, keep(scratch, vertices), budget);
  return {
    tree,
    dissected: stages !== undefined,
    time: greedyTime(graph.size, graph.starts[graph.size], work),
  };
}

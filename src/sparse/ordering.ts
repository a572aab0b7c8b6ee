/** Tries one ordering after another, each only if the time that it is likely to save exceeds the time it takes. */
import type { Budget } from "../budget.js";
import { dissectionTime, factorCost, greedyTime, ITERATIONS, MAX_FACTOR_ENTRIES } from "./cost.js";
import { createDraw } from "./dissection/coarsen.js";
import { dissect } from "./dissection/dissect.js";
import { type EliminationTree, eliminationTree } from "./elimination-tree.js";
import type { Graph } from "./graph.js";
import { minimumDegree, type Score } from "./minimum-degree.js";
import { peel } from "./peel.js";
import type { Symbolic } from "./symbolic-types.js";

export interface Ordering {
  readonly tree: EliminationTree;
  readonly method: Symbolic["ordering"];
}

/** The minimum-degree ordering. */
export interface FirstOrdering extends Ordering {
  /** The predicted time of one more greedy ordering and its tree. */
  readonly time: number;
}

/** The share of the cost of fill that each attempt saves, on average over the Netlib, Kennington and Meszaros LPs. */
const DISSECTION_GAIN = 0.4;
const MEAN_FILL_GAIN = 0.15;
const RETRY_GAIN = 0.025;
const MAX_RETRIES = 3;

export async function firstOrdering(graph: Graph, budget: Budget): Promise<FirstOrdering> {
  return { ...(await orderGreedily(graph, "degree", budget)), method: "minimum-degree" };
}

export async function improveOrdering(graph: Graph, first: FirstOrdering, budget: Budget): Promise<Ordering> {
  // Dissection rarely saves more entries than this, and the greedy ordering gives up here.
  if (first.tree.nonzeros > 4 * MAX_FACTOR_ENTRIES) return first;
  const draw = createDraw();
  const timeToDissect = first.time + dissectionTime(graph);
  let best: Ordering = first;

  function pays(gain: number, time: number): boolean {
    // The graph's own entries are in every factor, and flops go with the square of the entries.
    const fillShare = 1 - (graph.size + graph.starts[graph.size] / 2) / best.tree.nonzeros;
    return gain * fillShare ** 2 * ITERATIONS * factorCost(best.tree) > time;
  }

  async function attempt(method: Ordering["method"]): Promise<number> {
    const stages = method === "nested-dissection" ? await dissect(graph, draw, budget) : undefined;
    const { tree } = await orderGreedily(graph, "mean-fill", budget, stages);
    if (factorCost(tree) < factorCost(best.tree)) best = { tree, method };
    return factorCost(tree);
  }

  const dissected = pays(DISSECTION_GAIN, timeToDissect) ? await attempt("nested-dissection") : Infinity;
  // Mean fill has not been seen to catch up with a dissection that wins by more than this.
  if (dissected > 0.6 * factorCost(first.tree) && pays(MEAN_FILL_GAIN, first.time))
    await attempt("minimum-degree");
  // Dissections of one graph differ by up to a half, so one that came close deserves other draws.
  for (let retry = 0; retry < MAX_RETRIES && dissected < 1.5 * factorCost(best.tree); retry++) {
    if (pays(RETRY_GAIN, timeToDissect)) await attempt("nested-dissection");
  }
  return best;
}

async function orderGreedily(
  graph: Graph,
  score: Score,
  budget: Budget,
  stages?: Int32Array,
): Promise<{ tree: EliminationTree; time: number }> {
  const { graph: core, vertices } = await peel(graph, budget, stages);
  const left = vertices.slice(graph.size - core.size);
  const { order, work } = await minimumDegree(core, score, budget, stages && left.map((v) => stages[v]));
  for (let k = 0; k < core.size; k++) vertices[graph.size - core.size + k] = left[order[k]];
  return { tree: await eliminationTree(graph, vertices, budget), time: greedyTime(graph, work) };
}

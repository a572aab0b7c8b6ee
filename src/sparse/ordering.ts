/** Tries one ordering after another, each only if the time that it is likely to save exceeds the time it takes. */
import type { Budget } from "../budget.js";
import { dissectionTime, factorCost, greedyTime, ITERATIONS, MAX_FACTOR_ENTRIES } from "./cost.js";
import { createDraw } from "./dissection/coarsen.js";
import { dissect } from "./dissection/dissect.js";
import { type EliminationTree, eliminationTree } from "./elimination-tree.js";
import type { Graph } from "./graph.js";
import { minimumDegree } from "./minimum-degree.js";
import { type Core, peel } from "./peel.js";
import type { Symbolic } from "./symbolic-types.js";

export interface Ordering {
  readonly tree: EliminationTree;
  readonly method: Symbolic["ordering"];
}

/** The minimum-degree ordering, with what further attempts need. */
export interface FirstOrdering extends Ordering {
  readonly core: Core;
  /** The predicted time of one more greedy ordering and its tree. */
  readonly time: number;
}

/** The share of the cost of fill that each attempt saves, on average over the Netlib, Kennington and Meszaros LPs. */
const DISSECTION_GAIN = 0.35;
const MEAN_FILL_GAIN = 0.15;
const RETRY_GAIN = 0.04;
const MAX_RETRIES = 3;

export async function firstOrdering(graph: Graph, budget: Budget): Promise<FirstOrdering> {
  const core = await peel(graph, budget);
  const { order, work } = await minimumDegree(core.graph, "degree", budget);
  const tree = await eliminationTree(graph, wholeOrder(core, order), budget);
  return { tree, method: "minimum-degree", core, time: greedyTime(graph, work) };
}

export async function improveOrdering(graph: Graph, first: FirstOrdering, budget: Budget): Promise<Ordering> {
  // No ordering has been seen to save this much.
  if (first.tree.nonzeros > 8 * MAX_FACTOR_ENTRIES) return first;
  const { core } = first;
  const draw = createDraw();
  const timeToDissect = first.time + dissectionTime(core.graph);
  let best: Ordering = first;

  function pays(gain: number, time: number): boolean {
    const fillShare = 1 - (graph.size + graph.starts[graph.size] / 2) / best.tree.nonzeros;
    return gain * fillShare * ITERATIONS * factorCost(best.tree) > time;
  }

  async function attempt(method: Ordering["method"]): Promise<number> {
    const stages = method === "nested-dissection" ? await dissect(core.graph, draw, budget) : undefined;
    const { order } = await minimumDegree(core.graph, "mean-fill", budget, stages);
    const tree = await eliminationTree(graph, wholeOrder(core, order), budget);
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

function wholeOrder({ vertices }: Core, coreOrder: Int32Array): Int32Array {
  const order = vertices.slice();
  const offset = vertices.length - coreOrder.length;
  for (let k = 0; k < coreOrder.length; k++) order[offset + k] = vertices[offset + coreOrder[k]];
  return order;
}

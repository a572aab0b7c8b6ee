/** Chooses the border and the order of pivots for system (3), once for each pattern. */
import type { Budget } from "../budget.js";
import {
  affordableEdges,
  factorCost,
  formingCost,
  MAX_EDGES,
  MAX_FACTOR_ENTRIES,
  vectorCost,
} from "../sparse/cost.js";
import type { Csc } from "../sparse/csc.js";
import type { Graph } from "../sparse/graph.js";
import { firstOrdering, improveOrdering, type FirstOrdering } from "../sparse/ordering.js";
import { findSupernodes } from "../sparse/supernodes.js";
import type { Symbolic } from "../sparse/symbolic-types.js";
import { delayBareRows } from "./bare-rows.js";
import { type Border, borderAbove, widerBorders } from "./border.js";
import { graphOfSystem } from "./pattern.js";
import { buildShape, coupledColumns } from "./shape.js";
import type { SystemPlan, SystemShape } from "./types.js";

/** A wider border is less stable, so it must be cheaper by this factor and by this many nanoseconds more. */
const BORDER_FACTOR = 1.5;
const BORDER_MARGIN = 5e5;

interface Candidate {
  readonly shape: SystemShape;
  readonly graph: Graph;
  readonly ordering: FirstOrdering;
}

/** The plan has no `symbolic` if `matrixFree` asks for none, or if the factor would pass `maxEntries`. */
export async function planSystem(
  a: Csc,
  hessian: Csc | undefined,
  matrixFree: boolean,
  budget: Budget,
  maxEntries = MAX_FACTOR_ENTRIES,
): Promise<SystemPlan> {
  const coupled = coupledColumns(hessian);
  const best = matrixFree ? undefined : await chooseBorder(a, hessian, coupled, budget);
  const symbolic = best && (await finish(best, maxEntries, budget));
  return { shape: best && symbolic ? best.shape : buildShape(a, hessian, coupled), symbolic };
}

/** The structure of the factor of one shape; undefined if that factor would not fit in memory. */
export async function analyse(shape: SystemShape, budget: Budget): Promise<Symbolic | undefined> {
  const candidate = await orderShape(shape, MAX_EDGES, budget);
  return candidate && finish(candidate, MAX_FACTOR_ENTRIES, budget);
}

/** Each border's cost bounds the work on the next, so that no large graph is built only to be rejected. */
async function chooseBorder(
  a: Csc,
  hessian: Csc | undefined,
  coupled: Int32Array,
  budget: Budget,
): Promise<Candidate | undefined> {
  const least = borderAbove(a, coupled, Infinity);
  // The likely winner goes first: Q's border, unless another has far fewer edges.
  const rank = (border: Border): number => border.maxEdges * (border === least ? 1 : 4);
  const borders = [least, ...widerBorders(a, least)].sort((p, q) => rank(p) - rank(q));
  let best: Candidate | undefined;
  let bestCost = Infinity;
  for (const border of borders) {
    const size = a.numRows + border.columns.length;
    const [factor, margin] = border === least ? [1, 0] : [BORDER_FACTOR, BORDER_MARGIN];
    const fixedCost = margin + formingCost(border.pairs) + vectorCost(size);
    const room = bestCost / factor - fixedCost;
    const clique = { flops: border.longest ** 3 / 3, nonzeros: border.longest ** 2 / 2 };
    if (factorCost(clique) >= room) continue;
    const maxEdges = Math.min(MAX_EDGES, affordableEdges(size, room));
    const candidate = await orderShape(buildShape(a, hessian, border.columns), maxEdges, budget);
    if (!candidate || factorCost(candidate.ordering.tree) >= room) continue;
    best = candidate;
    bestCost = factor * (fixedCost + factorCost(candidate.ordering.tree));
  }
  return best;
}

async function orderShape(
  shape: SystemShape,
  maxEdges: number,
  budget: Budget,
): Promise<Candidate | undefined> {
  const graph = await graphOfSystem(shape, maxEdges, budget);
  return graph && { shape, graph, ordering: await firstOrdering(graph, budget) };
}

async function finish(
  { shape, graph, ordering }: Candidate,
  maxEntries: number,
  budget: Budget,
): Promise<Symbolic | undefined> {
  const { tree, method } = await improveOrdering(graph, ordering, budget);
  if (tree.nonzeros > maxEntries) return undefined;
  const symbolic = await findSupernodes(
    graph,
    await delayBareRows(shape, graph, tree, budget),
    method,
    budget,
  );
  return symbolic.nonzeros > maxEntries ? undefined : symbolic;
}

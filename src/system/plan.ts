/** Chooses the border and the order of pivots for system (3), once for each pattern. */
import type { Budget } from "../budget.js";
import { factorCost, formingCost } from "../sparse/cost.js";
import type { Csc } from "../sparse/csc.js";
import { type EliminationTree, eliminationTree } from "../sparse/elimination-tree.js";
import type { Graph } from "../sparse/graph.js";
import { minimumDegree } from "../sparse/minimum-degree.js";
import { findSupernodes } from "../sparse/supernodes.js";
import type { Symbolic } from "../sparse/symbolic-types.js";
import { graphOfSystem } from "./pattern.js";
import { buildShape, coupledColumns } from "./shape.js";
import type { SystemPlan, SystemShape } from "./types.js";

/** The most entries that a factor may have: 2 GiB in f64. */
const MAX_FACTOR_ENTRIES = 2 ** 28;
const MAX_EDGES = 2 ** 26;

interface Candidate {
  readonly shape: SystemShape;
  readonly graph: Graph;
  readonly tree: EliminationTree;
  readonly cost: number;
}

/** The plan has no `symbolic` if `matrixFree` asks for none, or if no factor would fit in memory. */
export async function planSystem(
  a: Csc,
  hessian: Csc | undefined,
  matrixFree: boolean,
  budget: Budget,
): Promise<SystemPlan> {
  const coupled = coupledColumns(hessian);
  const plain = buildShape(a, hessian, coupled);
  if (matrixFree) return { shape: plain, symbolic: undefined };
  const length = (j: number) => a.starts[j + 1] - a.starts[j];
  const isCoupled = new Set(coupled);
  const long = Math.max(40, (10 * a.starts[a.numCols]) / a.numCols);
  const border = Int32Array.from({ length: a.numCols }, (_, j) => j).filter(
    (j) => length(j) > long || isCoupled.has(j),
  );
  let best =
    border.length > coupled.length
      ? await evaluate(buildShape(a, hessian, border), Infinity, budget)
      : undefined;
  best = (await evaluate(plain, 2 * (best?.cost ?? Infinity), budget)) ?? best;
  if (!best) return { shape: plain, symbolic: undefined };
  return {
    shape: best.shape,
    symbolic: await findSupernodes(best.graph, best.tree, "minimum-degree", budget),
  };
}

/** The structure of the factor of one shape; undefined if that factor would not fit in memory. */
export async function analyse(shape: SystemShape, budget: Budget): Promise<Symbolic | undefined> {
  const found = await evaluate(shape, Infinity, budget);
  return found && findSupernodes(found.graph, found.tree, "minimum-degree", budget);
}

async function evaluate(shape: SystemShape, limit: number, budget: Budget): Promise<Candidate | undefined> {
  let forming = 0;
  for (let j = 0; j < shape.g.numCols; j++) forming += formingCost(shape.g.starts[j + 1] - shape.g.starts[j]);
  if (forming > limit) return undefined;
  const graph = await graphOfSystem(shape, MAX_EDGES, budget);
  if (!graph) return undefined;
  const tree = await eliminationTree(graph, await minimumDegree(graph, "mean-fill", budget), budget);
  const cost = forming + factorCost(tree);
  return cost > limit || tree.nonzeros > MAX_FACTOR_ENTRIES ? undefined : { shape, graph, tree, cost };
}

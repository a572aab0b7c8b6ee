/**
 * Nested dissection, as stages for a greedy ordering: first the undivided parts, then the separators from the
 * deepest up. The greedy ordering sees the whole graph, so each part is ordered with its boundary in view.
 */
import type { Budget } from "../../budget.js";
import type { Graph } from "../graph.js";
import { denseDegree } from "../minimum-degree.js";
import { bisect } from "./bisect.js";
import { contract, type Draw, findTwins, type WeightedGraph } from "./coarsen.js";
import { SEPARATOR } from "./separator.js";

interface Part {
  readonly graph: WeightedGraph;
  /** Its vertices' numbers in the compressed graph. */
  readonly vertices: Int32Array;
}

/** A part is divided while it has this share of the graph, within these sizes. On LPs, finer parts saved under 1%. */
const PART_SHARE = 1 / 16;
const SMALLEST_PART = 100;
const LARGEST_LEAF = 4000;

/** The stage of each vertex. No edge joins two parts, so parts of one depth can share a stage. */
export async function dissect(graph: Graph, draw: Draw, budget: Budget): Promise<Int32Array> {
  const twins = await findTwins(graph, denseDegree(graph), draw, budget);
  const ones = new Int32Array(Math.max(graph.size, graph.neighbours.length)).fill(1);
  const compressed = await contract({ ...graph, weights: ones, edgeWeights: ones }, twins, budget);
  const leafSize = Math.min(LARGEST_LEAF, Math.max(SMALLEST_PART, PART_SHARE * twins.size));
  // Twice the depth of even cuts: uneven ones get further, but cannot take quadratic time.
  const depth = 2 * Math.ceil(Math.log2(Math.max(1, twins.size / leafSize)));
  const stage = new Int32Array(twins.size);
  let parts: Part[] = [{ graph: compressed, vertices: stage.map((_, v) => v) }];
  for (let level = depth; level > 0; level--) {
    const halves: Part[] = [];
    for (const part of parts) {
      const { side, sizes } = await bisect(part.graph, draw, budget);
      if (sizes[0] === 0 || sizes[1] === 0) continue;
      for (let v = 0; v < side.length; v++) if (side[v] === SEPARATOR) stage[part.vertices[v]] = level;
      if (level === 1) continue;
      for (const which of [0, 1]) {
        const { size, target, vertices } = selectSide(part, side, which);
        if (size > leafSize)
          halves.push({ graph: await contract(part.graph, { size, target }, budget), vertices });
      }
    }
    parts = halves;
  }
  return twins.target.map((v) => (v < 0 ? depth : stage[v]));
}

function selectSide(
  part: Part,
  side: Uint8Array,
  which: number,
): { size: number; target: Int32Array; vertices: Int32Array } {
  const target = new Int32Array(side.length);
  const vertices = new Int32Array(side.length);
  let size = 0;
  for (let v = 0; v < side.length; v++) {
    target[v] = side[v] === which ? size : -1;
    if (side[v] === which) vertices[size++] = part.vertices[v];
  }
  return { size, target, vertices };
}

/**
 * Nested dissection, as stages for a greedy ordering: first the undivided parts, then the separators from the
 * deepest up. The greedy ordering sees the whole graph, so each part is ordered with its boundary in view.
 */
import type { Budget } from "../../budget.js";
import { keep, mark, type Int, type Real } from "../../portable.js";
import { type Graph, identity } from "../graph.js";
import { denseDegree } from "../minimum-degree.js";
import { bisect } from "./bisect.js";
import { contract, type Draws, findTwins, type WeightedGraph } from "./coarsen.js";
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
export async function dissect(graph: Graph, draws: Draws, budget: Budget): Promise<Int32Array> {
  const { size, starts, neighbours } = graph;
  const twins = await findTwins(graph, denseDegree(graph), draws, budget);
  const ones = new Int32Array(Math.max(size, starts[size])).fill(1);
  const whole: WeightedGraph = { size, starts, neighbours, weights: ones, edgeWeights: ones };
  const leafSize = Math.min(Math.max(PART_SHARE * twins.size, SMALLEST_PART), LARGEST_LEAF);
  // Twice the depth of even cuts: uneven ones get further, but cannot take quadratic time.
  let depth = 0;
  for (let reach = leafSize; reach < twins.size; reach *= 2) depth += 2;
  const stage = new Int32Array(twins.size);
  let parts = new Array<Part>();
  parts.push({ graph: await contract(whole, twins, budget), vertices: identity(twins.size) });
  for (let level = depth; level > 0; level--) {
    const halves = new Array<Part>();
    for (let k = 0; k < parts.length; k++) {
      const part = parts[k];
      const scratch = mark();
      let separator = await bisect(part.graph, draws, budget);
      if (level === depth) {
        // The first cut matters most, and on `pds-20` two draws in five miss it by a factor of two.
        const other = await bisect(part.graph, draws, budget);
        if (other.cost() < separator.cost()) separator = other;
      }
      const divides = separator.sizes[0] > 0 && separator.sizes[1] > 0;
      const side = keep(scratch, separator.side);
      if (!divides) continue;
      for (let v = 0; v < side.length; v++) if (side[v] === SEPARATOR) stage[part.vertices[v]] = level;
      for (let which = 0; which < 2 && level > 1; which++) {
        const half = await selectSide(part, side, which, leafSize, budget);
        if (half) halves.push(half);
      }
    }
    parts = halves;
  }
  const stages = twins.target;
  for (let v = 0; v < size; v++) stages[v] = stages[v] < 0 ? depth : stage[stages[v]];
  return stages;
}

/** One side of a part, unless it is a leaf. */
async function selectSide(
  part: Part,
  side: Uint8Array,
  which: Int,
  leafSize: Real,
  budget: Budget,
): Promise<Part | undefined> {
  const target = new Int32Array(side.length);
  const vertices = new Int32Array(side.length);
  let size = 0;
  for (let v = 0; v < side.length; v++) {
    target[v] = side[v] === which ? size : -1;
    if (side[v] === which) vertices[size++] = part.vertices[v];
  }
  if (size <= leafSize) return undefined;
  return { graph: await contract(part.graph, { size, target }, budget), vertices };
}

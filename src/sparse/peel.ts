/**
 * A greedy ordering rescans a vertex for each neighbour that it eliminates, which is quadratic in the degree of
 * a hub: a linking row, or a column among far more rows. So an independent set of the hubs' small neighbours,
 * which it would take first anyway, is eliminated in one pass, and the graph that remains is formed outright.
 */
import type { Budget } from "../budget.js";
import { extend, truncate, type Real } from "../portable.js";
import { MAX_EDGES } from "../cost/cpu.js";
import { withCliques } from "./cliques.js";
import { type Graph, type Groups, identity } from "./graph.js";
import { denseDegree } from "./minimum-degree.js";

/** What is left of a graph after its first pivots. */
export interface Core {
  readonly graph: Graph;
  /** All of the original vertices: those first pivots in order, then the vertices of `graph`. */
  readonly vertices: Int32Array;
}

/** The neighbours of a vertex to peel have, on average, this many times its degree. At 2, dense cores took longer than they saved. */
const HUB_RATIO = 4;
/** A pass must save this many times the entries that it visits. */
const PAYBACK = 2;

/** Larger cliques overlap so much that the greedy ordering's merging beats forming them. */
const MAX_DEGREE = 64;

export async function peel(whole: Graph, budget: Budget): Promise<Core> {
  const vertices = identity(whole.size);
  let graph = whole;
  for (;;) {
    const first = whole.size - graph.size;
    const rest = vertices.slice(first);
    const peeled = await choosePivots(graph, budget);
    if (!peeled) break;
    const kept = new Int32Array(graph.size);
    let size = 0;
    let front = first;
    for (let v = 0; v < graph.size; v++) {
      if (peeled[v]) vertices[front++] = rest[v];
      else kept[size++] = v;
    }
    for (let k = 0; k < size; k++) vertices[front + k] = rest[kept[k]];
    graph = await eliminateAll(graph, truncate(kept, size), budget);
  }
  return { graph, vertices };
}

/** Marks independent vertices that have the least degree around them; undefined if a pass would not pay. */
async function choosePivots(graph: Graph, budget: Budget): Promise<Uint8Array | undefined> {
  const { size, starts, neighbours } = graph;
  const dense = denseDegree(graph);
  const peeled = new Uint8Array(size);
  let saved: Real = 0;
  let pairs: Real = 0;
  let left: Real = size;
  for (let v = 0; v < size; v++) {
    const degree = starts[v + 1] - starts[v];
    if (budget.spend(Math.min(degree, MAX_DEGREE))) await budget.pause();
    if (degree > MAX_DEGREE) continue;
    let rescans = 0;
    for (let p = starts[v], end = starts[v + 1]; p < end; p++) {
      const u = neighbours[p];
      const other = starts[u + 1] - starts[u];
      if (other <= dense) rescans += other;
      if (other >= degree && !peeled[u]) continue;
      rescans = -1;
      break;
    }
    if (rescans < HUB_RATIO * degree * degree) continue;
    peeled[v] = 1;
    saved += rescans;
    pairs += degree * degree;
    left--;
  }
  const fits = starts[size] + Math.min(pairs, left * left) <= 2 * MAX_EDGES;
  return fits && saved > PAYBACK * (8 * size + starts[size] + pairs) ? peeled : undefined;
}

/** The graph on `kept` once all other vertices, of which no two are adjacent, have been eliminated. */
async function eliminateAll(graph: Graph, kept: Int32Array, budget: Budget): Promise<Graph> {
  const size = kept.length;
  const target = new Int32Array(graph.size).fill(-1);
  for (let k = 0; k < size; k++) target[kept[k]] = k;
  const gone = new Int32Array(graph.size - size);
  for (let v = 0, k = 0; v < graph.size; v++) if (target[v] < 0) gone[k++] = v;
  const { starts, items } = await neighboursLeft(graph, kept, target, budget);
  const cliques = await neighboursLeft(graph, gone, target, budget);
  return (await withCliques({ size, starts, neighbours: items }, cliques, Infinity, budget))!;
}

/** For each of these vertices, the targets of its neighbours that have one. */
async function neighboursLeft(
  graph: Graph,
  vertices: Int32Array,
  target: Int32Array,
  budget: Budget,
): Promise<Groups> {
  const starts = new Int32Array(vertices.length + 1);
  let items: Int32Array = new Int32Array(0);
  for (let k = 0; k < vertices.length; k++) {
    const from = graph.starts[vertices[k]];
    const to = graph.starts[vertices[k] + 1];
    let end = starts[k];
    items = extend(items, end + to - from);
    for (let p = from; p < to; p++) {
      items[end] = target[graph.neighbours[p]];
      end += items[end] < 0 ? 0 : 1;
    }
    starts[k + 1] = end;
    if (budget.spend(to - from)) await budget.pause();
  }
  return { starts, items: truncate(items, starts[vertices.length]) };
}

/** Smaller graphs from a larger one: by merging vertices, or by dropping them. */
import type { Budget } from "../../budget.js";
import { keep, mark, type Int, type Real } from "../../portable.js";
import { type Graph, groupByKey } from "../graph.js";

/** A graph whose vertices and edges each stand for several of the original's. */
export interface WeightedGraph extends Graph {
  readonly weights: Int32Array;
  readonly edgeWeights: Int32Array;
}

/** Sends vertex v to `target[v]`, one of `size` new vertices, or drops it with -1. */
export interface Contraction {
  readonly size: Int;
  readonly target: Int32Array;
}

/** Vertices are shuffled only this far, which keeps matching in the cache and cut no worse. */
const SHUFFLE_WINDOW = 64;

/** Integers in [0, bound) from a fixed sequence, so that an ordering is the same on every run. */
export class Draws {
  private state: Int = 0x2545f491;

  next(bound: Int): Int {
    let state = this.state;
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    this.state = state;
    return (state >>> 2) % bound;
  }
}

export async function contract(
  graph: WeightedGraph,
  contraction: Contraction,
  budget: Budget,
): Promise<WeightedGraph> {
  const { size, target } = contraction;
  const { neighbours: fineNeighbours, edgeWeights: fineWeights } = graph;
  const sources = groupByKey(target, size);
  let room = 0;
  for (let v = 0; v < graph.size; v++) if (target[v] >= 0) room += graph.starts[v + 1] - graph.starts[v];
  const starts = new Int32Array(size + 1);
  const neighbours = new Int32Array(room);
  const edgeWeights = new Int32Array(room);
  const weights = new Int32Array(size);
  const slot = new Int32Array(size).fill(-1);
  for (let c = 0; c < size; c++) {
    const first = starts[c];
    let end = first;
    let work = 0;
    for (let k = sources.starts[c]; k < sources.starts[c + 1]; k++) {
      const v = sources.items[k];
      const to = graph.starts[v + 1];
      weights[c] += graph.weights[v];
      work += to - graph.starts[v];
      for (let p = graph.starts[v]; p < to; p++) {
        const d = target[fineNeighbours[p]];
        if (d < 0 || d === c) continue;
        const q = slot[d];
        if (q >= first) edgeWeights[q] += fineWeights[p];
        else {
          slot[d] = end;
          neighbours[end] = d;
          edgeWeights[end++] = fineWeights[p];
        }
      }
    }
    starts[c + 1] = end;
    if (budget.spend(work)) await budget.pause();
  }
  return { size, starts, neighbours, weights, edgeWeights };
}

/** Pairs each vertex with the free neighbour that it is most tightly joined to, for their weight. */
export async function matchHeavyEdges(
  graph: WeightedGraph,
  maxWeight: Int,
  draws: Draws,
  budget: Budget,
): Promise<Contraction> {
  const { size, starts, neighbours, weights, edgeWeights } = graph;
  const scratch = mark();
  const visit = visitingOrder(graph, draws);
  const mate = new Int32Array(size).fill(-1);
  // A vertex left alone waits at its first neighbour for another: the leaves of a star pair up this way.
  const waiting = new Int32Array(size + 1).fill(-1);
  for (let k = 0; k < size; k++) {
    const v = visit[k];
    if (mate[v] >= 0) continue;
    const from = starts[v];
    const to = starts[v + 1];
    const room = maxWeight - weights[v];
    let best = v;
    let bestEdge: Real = 0;
    let bestWeight = 1;
    for (let p = from; p < to; p++) {
      const u = neighbours[p];
      if (mate[u] >= 0 || weights[u] > room || (edgeWeights[p] as Real) * bestWeight <= bestEdge * weights[u])
        continue;
      best = u;
      bestEdge = edgeWeights[p];
      bestWeight = weights[u];
    }
    if (best === v && to - from <= 2) {
      const hub = from < to ? neighbours[from] : size;
      if (waiting[hub] >= 0 && weights[waiting[hub]] <= room) best = waiting[hub];
      waiting[hub] = best === v ? v : -1;
    }
    mate[v] = best;
    mate[best] = v;
    if (budget.spend(to - from)) await budget.pause();
  }
  const target = new Int32Array(size);
  let count = 0;
  for (let v = 0; v < size; v++) target[v] = mate[v] >= v ? count++ : target[mate[v]];
  const kept = keep(scratch, target);
  return { size: count, target: kept };
}

/** Low degrees first, as they have the fewest partners to choose from; ties at random. */
function visitingOrder(graph: Graph, draws: Draws): Int32Array {
  const { size, starts } = graph;
  const shuffled = new Int32Array(size);
  for (let k = 0; k < size; k++) {
    const other = k - draws.next(Math.min(k + 1, SHUFFLE_WINDOW));
    shuffled[k] = shuffled[other];
    shuffled[other] = k;
  }
  const cap = Math.ceil((0.7 * starts[size]) / size) as Int;
  const keys = new Int32Array(size);
  for (let k = 0; k < size; k++) keys[k] = Math.min(cap, starts[shuffled[k] + 1] - starts[shuffled[k]]);
  const { items } = groupByKey(keys, cap + 1);
  for (let k = 0; k < size; k++) items[k] = shuffled[items[k]];
  return items;
}

/**
 * Merges vertices that have the same neighbours, themselves included, and drops those above `maxDegree`.
 * Equal hashes are taken on trust: a false merge costs a little quality, never correctness.
 */
export async function findTwins(
  graph: Graph,
  maxDegree: Real,
  draws: Draws,
  budget: Budget,
): Promise<Contraction> {
  const { size, starts, neighbours } = graph;
  const code = new Int32Array(size);
  for (let v = 0; v < size; v++) code[v] = draws.next(1 << 30);
  const hash = new Int32Array(size);
  const target = new Int32Array(size).fill(-1);
  let count = 0;
  for (let v = 0; v < size; v++) {
    const from = starts[v];
    const to = starts[v + 1];
    if (to - from > maxDegree) continue;
    let sum = code[v];
    for (let p = from; p < to; p++) sum = (sum + code[neighbours[p]]) | 0;
    hash[v] = sum;
    let twin = -1;
    for (let p = from; p < to && twin < 0; p++) if (hash[neighbours[p]] === sum) twin = target[neighbours[p]];
    target[v] = twin < 0 ? count++ : twin;
    if (budget.spend(2 * (to - from))) await budget.pause();
  }
  return { size: count, target };
}

/**
 * Greedy fill-reducing orderings. With d the approximate degree of a variable, c the part of d inside its
 * newest element (already a clique) and w its weight, the next pivot has the least
 *
 *     Degree:    d
 *     MeanFill:  f / √w,   where f = (d (d - 1) - c (c - 1)) / 2 bounds its fill (Rothberg and Eisenstat)
 *
 * On twelve heavy factors f / √w was never far from the best of eight scores, where f and f / w each lost up to 70%.
 */
import type { Budget } from "../budget.js";
import { CHUNK_WORK } from "../chunk.js";
import { extend, type Int, type Real } from "../portable.js";
import { Buckets } from "./buckets.js";
import { MAX_FACTOR_ENTRIES } from "../cost/cpu.js";
import { type Graph, groupByKey, type Groups } from "./graph.js";
import { QuotientGraph } from "./quotient-graph.js";

export const enum Score {
  Degree,
  MeanFill,
}

/** Fill is queued by its square root, which has the range of a degree, in steps of 1 / FILL_STEPS. */
const FILL_STEPS = 4;

/** A clique whose size squared is this large is alone four times what a factor may hold, so the order of the rest no longer matters. */
const HOPELESS_SQUARE = 8 * (MAX_FACTOR_ENTRIES as Real);

export interface GreedyOrder {
  readonly order: Int32Array;
  /** List entries visited: a measure of the time taken that is the same on every run. */
  readonly work: Real;
}

/** An elimination order. With `stages`, the vertices of stage 0 come first, then those of stage 1, and so on. */
export async function minimumDegree(
  graph: Graph,
  score: Score,
  budget: Budget,
  stages?: Int32Array,
): Promise<GreedyOrder> {
  const { neighbours } = graph;
  const lists = extend(new Int32Array(0), graph.starts[graph.size]);
  for (let from = 0; from < lists.length; from += CHUNK_WORK) {
    for (let p = from, end = Math.min(from + CHUNK_WORK, lists.length); p < end; p++)
      lists[p] = neighbours[p];
    if (budget.spend(Math.min(CHUNK_WORK, lists.length))) await budget.pause();
  }
  const elimination = new GreedyElimination(graph, lists, score, stages);
  while (!elimination.advance()) if (budget.due()) await budget.pause();
  return elimination.finish();
}

/** Vertices above this degree go last, unordered: each would be rescanned by nearly every pivot. */
export function denseDegree(graph: Graph): Real {
  const { size, starts } = graph;
  return Math.max(Math.max(10 * Math.sqrt(size), 16), (4 * starts[size]) / size);
}

class GreedyElimination {
  private readonly quotient: QuotientGraph;
  private readonly queue: Buckets;
  private readonly byFill: boolean;
  /** -1 for a dense vertex. */
  private readonly stage: Int32Array;
  private readonly byStage: Groups;
  private currentStage: Int = -1;

  constructor(graph: Graph, lists: Int32Array, score: Score, stages: Int32Array | undefined) {
    const { size, starts } = graph;
    const stage = stages ? stages.slice() : new Int32Array(size);
    let lastStage = 0;
    for (let i = 0; i < size; i++) lastStage = Math.max(lastStage, stage[i]);
    this.byStage = groupByKey(stage, lastStage + 1);
    const dense = denseDegree(graph);
    for (let i = 0; i < size; i++) if (starts[i + 1] - starts[i] > dense) stage[i] = -1;
    this.stage = stage;
    this.byFill = score === Score.MeanFill;
    this.quotient = new QuotientGraph(graph, lists, stage);
    this.queue = new Buckets(size, this.byFill ? FILL_STEPS * size : size);
  }

  /** Eliminates for a while; true when only dense vertices are left. */
  advance(): boolean {
    const { quotient, queue } = this;
    const stop = quotient.work + CHUNK_WORK;
    while (quotient.remaining > 0 && quotient.work < stop) {
      while (queue.count === 0) this.openNextStage();
      const pivot = queue.first();
      queue.remove(pivot);
      quotient.eliminate(pivot);
      const clique = quotient.degree[pivot];
      if ((clique as Real) * clique > HOPELESS_SQUARE) quotient.retireAll();
      else this.requeue(clique);
    }
    return quotient.remaining === 0;
  }

  finish(): GreedyOrder {
    const { quotient, stage } = this;
    let k = quotient.numEliminated;
    for (let i = 0; i < stage.length; i++) if (stage[i] < 0) quotient.order[k++] = i;
    return { order: quotient.order, work: quotient.work };
  }

  private openNextStage(): void {
    const { starts, items } = this.byStage;
    const stage = ++this.currentStage;
    for (let p = starts[stage]; p < starts[stage + 1]; p++) {
      const i = items[p];
      const weight = this.quotient.weight[i];
      if (weight > 0) this.queue.insert(i, this.key(this.quotient.degree[i], 0, weight));
    }
  }

  private requeue(clique: Int): void {
    const { queue, stage, currentStage } = this;
    const { members, weight, degree, newestStart, membersEnd } = this.quotient;
    for (let p = newestStart; p < membersEnd; p++) {
      const i = members[p];
      if (stage[i] !== currentStage) continue;
      queue.remove(i);
      const w = weight[i];
      if (w > 0) queue.insert(i, this.key(degree[i], clique - w, w));
    }
  }

  private key(degree: Int, inClique: Int, weight: Int): Int {
    if (!this.byFill) return degree;
    const fill = ((degree - inClique) as Real) * Math.max(0, degree + inClique - 1);
    return Math.floor(FILL_STEPS * Math.sqrt(weight > 1 ? fill / Math.sqrt(weight) : fill)) as Int;
  }
}

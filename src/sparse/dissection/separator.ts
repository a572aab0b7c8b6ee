/**
 * A vertex separator S between sides A and B, improved by one-sided Fiduccia-Mattheyses passes. Moving v
 * from S to A pulls its neighbours in B into S, and gains |v| - |neighbours of v in B|. A pass takes the best
 * move again and again, uphill too, and then goes back to the best separator that it saw.
 */
import type { Int, Real } from "../../portable.js";
import type { WeightedGraph } from "./coarsen.js";
import { MaxQueue } from "./max-queue.js";

/** The value of `side` in S; A and B are 0 and 1. */
export const SEPARATOR = 2;

/** 1 would make the cost the ratio |S| / (|A| |B|). On LPs, uneven cuts gave 6% cheaper factors than a fixed balance. */
const BALANCE = 0.7;
/** A pass ends after this many moves without gain (60 gave 9% dearer factors), or at this multiple of its best cost. */
const PATIENCE = 600;
const MAX_CLIMB = 3;

export class Separator {
  readonly side: Uint8Array;
  /** |A|, |B| and |S|. */
  readonly sizes: Int32Array = new Int32Array(3);
  private readonly graph: WeightedGraph;
  private readonly queue: MaxQueue;
  /** The vertices of S, and during a pass all that have been in it. */
  private readonly members: Int32Array;
  private numMembers: Int = 0;
  private readonly moves: Int32Array;

  constructor(graph: WeightedGraph, side: Uint8Array) {
    this.graph = graph;
    this.side = side;
    this.queue = new MaxQueue(graph.size);
    this.members = new Int32Array(graph.size);
    this.moves = new Int32Array(graph.size);
    for (let v = 0; v < graph.size; v++) {
      this.sizes[side[v]] += graph.weights[v];
      if (side[v] === SEPARATOR) this.members[this.numMembers++] = v;
    }
  }

  /** |S|, with a penalty for uneven sides. */
  cost(): Real {
    const { sizes } = this;
    const total: Real = sizes[0] + sizes[1] + sizes[SEPARATOR];
    const ratio = (total * total) / (4 * (sizes[0] + 0.01) * (sizes[1] + 0.01));
    return (sizes[SEPARATOR] + 1) * (1 + BALANCE * (ratio - 1));
  }

  /** One pass of moves into side `to`; true if the cost fell. */
  improve(to: Int): boolean {
    const { queue, members, moves, side, sizes } = this;
    const from = 1 - to;
    queue.count = 0;
    for (let k = 0; k < this.numMembers; k++) queue.push(members[k], this.gain(members[k], from));
    let bestCost = this.cost();
    let bestMoves = 0;
    let bestMembers = this.numMembers;
    let numMoves = 0;
    while (queue.count > 0 && numMoves - bestMoves < PATIENCE && sizes[from] > 0) {
      const v = queue.pop();
      moves[numMoves++] = v;
      this.move(v, to);
      const cost = this.cost();
      if (cost > MAX_CLIMB * bestCost) break;
      if (cost >= bestCost) continue;
      bestCost = cost;
      bestMoves = numMoves;
      bestMembers = this.numMembers;
    }
    for (let k = bestMoves; k < numMoves; k++) this.place(moves[k], SEPARATOR);
    for (let k = bestMembers; k < this.numMembers; k++) this.place(members[k], from);
    this.numMembers = 0;
    for (let k = 0; k < bestMembers; k++)
      if (side[members[k]] === SEPARATOR) members[this.numMembers++] = members[k];
    return bestMoves > 0;
  }

  private place(v: Int, to: Int): void {
    this.sizes[this.side[v]] -= this.graph.weights[v];
    this.sizes[to] += this.graph.weights[v];
    this.side[v] = to;
  }

  private gain(v: Int, from: Int): Int {
    const { starts, neighbours, weights } = this.graph;
    const { side } = this;
    let gain = weights[v];
    for (let p = starts[v], end = starts[v + 1]; p < end; p++) {
      if (side[neighbours[p]] === from) gain -= weights[neighbours[p]];
    }
    return gain;
  }

  private move(v: Int, to: Int): void {
    const { starts, neighbours } = this.graph;
    const { side } = this;
    this.place(v, to);
    for (let p = starts[v], end = starts[v + 1]; p < end; p++) {
      if (side[neighbours[p]] === 1 - to) this.pull(neighbours[p], 1 - to);
    }
  }

  /** Brings v into S, which makes its neighbours in S cheaper to move. */
  private pull(v: Int, from: Int): void {
    const { starts, neighbours, weights } = this.graph;
    const { side, queue } = this;
    let gain = weights[v];
    for (let p = starts[v], end = starts[v + 1]; p < end; p++) {
      const u = neighbours[p];
      if (side[u] === from) gain -= weights[u];
      else if (side[u] === SEPARATOR) queue.raise(u, weights[v]);
    }
    this.place(v, SEPARATOR);
    this.members[this.numMembers++] = v;
    queue.push(v, gain);
  }
}

/**
 * A graph with cliques added. Vertices are taken 32 at a time, one bit each, so a clique is read once for each
 * such block that it meets, not once for each of its vertices.
 */
import type { Budget } from "../budget.js";
import { extend, forget, keep, mark, truncate, type Int, type Real } from "../portable.js";
import { accumulate, type Graph, type Groups } from "./graph.js";

/** For each block, the cliques that meet it, and the bits of the vertices at which they do. */
interface Meetings {
  readonly starts: Int32Array;
  readonly cliques: Int32Array;
  readonly bits: Int32Array;
}

/** Undefined as soon as the result is seen to have more than `maxEdges` edges. */
export async function withCliques(
  base: Graph,
  cliques: Groups,
  maxEdges: Real,
  budget: Budget,
): Promise<Graph | undefined> {
  const { size } = base;
  const least = await leastEdges(size, cliques, budget);
  if (Math.max(least, base.starts[size] / 2) > maxEdges) return undefined;
  if (least === 0) return base;
  const starts = new Int32Array(size + 1);
  const scratch = mark();
  const meetings = await findMeetings(size, cliques, budget);
  const reach = new Reach(size);
  let neighbours: Int32Array = extend(new Int32Array(0), base.starts[size] + 2 * (least as Int));
  for (let first = 0; first < size; first += 32) {
    const end = Math.min(first + 32, size);
    for (let v = first; v < end; v++) {
      reach.add(base.neighbours, base.starts[v], base.starts[v + 1], 1 << (v - first));
    }
    for (let t = meetings.starts[first >> 5], last = meetings.starts[(first >> 5) + 1]; t < last; t++) {
      const from = cliques.starts[meetings.cliques[t]];
      const to = cliques.starts[meetings.cliques[t] + 1];
      reach.add(cliques.items, from, to, meetings.bits[t]);
      if (budget.spend(to - from)) await budget.pause();
    }
    reach.count(first, end, starts);
    if (starts[end] / 2 > maxEdges) return undefined;
    neighbours = extend(neighbours, starts[end]);
    reach.list(first, end, starts, neighbours);
    if (budget.spend(2 * (starts[end] - starts[first]))) await budget.pause();
  }
  const kept = keep(scratch, truncate(neighbours, starts[size]));
  return { size, starts, neighbours: kept };
}

/** A vertex has at least the neighbours that its largest clique gives it. */
async function leastEdges(size: Int, { starts, items }: Groups, budget: Budget): Promise<Real> {
  const scratch = mark();
  const degrees = new Int32Array(size);
  for (let c = 0; c < starts.length - 1; c++) {
    const others = starts[c + 1] - starts[c] - 1;
    for (let p = starts[c], end = starts[c + 1]; p < end; p++) {
      if (degrees[items[p]] < others) degrees[items[p]] = others;
    }
    if (budget.spend(others)) await budget.pause();
  }
  let ends: Real = 0;
  for (let v = 0; v < size; v++) ends += degrees[v];
  forget(scratch);
  return Math.ceil(ends / 2);
}

async function findMeetings(size: Int, groups: Groups, budget: Budget): Promise<Meetings> {
  const { items } = groups;
  const count = groups.starts.length - 1;
  const starts = new Int32Array((size >> 5) + 2);
  const latest = new Int32Array(starts.length).fill(-1);
  for (let c = 0; c < count; c++) {
    const from = groups.starts[c];
    const to = groups.starts[c + 1];
    if (to - from < 2) continue;
    for (let p = from; p < to; p++) {
      const block = items[p] >> 5;
      starts[block + 1] += latest[block] === c ? 0 : 1;
      latest[block] = c;
    }
    if (budget.spend(to - from)) await budget.pause();
  }
  const cliques = new Int32Array(accumulate(starts));
  const bits = new Int32Array(cliques.length);
  const next = starts.slice();
  if (budget.due()) await budget.pause();
  latest.fill(-1);
  for (let c = 0; c < count; c++) {
    const from = groups.starts[c];
    const to = groups.starts[c + 1];
    if (to - from < 2) continue;
    for (let p = from; p < to; p++) {
      const block = items[p] >> 5;
      const end = next[block] + (latest[block] === c ? 0 : 1);
      latest[block] = c;
      next[block] = end;
      cliques[end - 1] = c;
      bits[end - 1] |= 1 << (items[p] & 31);
    }
    if (budget.spend(to - from)) await budget.pause();
  }
  return { starts, cliques, bits };
}

/** For every vertex, the bits of its neighbours in one block. */
class Reach {
  private readonly bits: Int32Array;
  /** The vertices that have any bit. */
  private readonly reached: Int32Array;
  private numReached: Int = 0;
  private readonly next: Int32Array = new Int32Array(32);

  constructor(size: Int) {
    this.bits = new Int32Array(size);
    this.reached = new Int32Array(size + 1);
  }

  add(vertices: Int32Array, from: Int, to: Int, added: Int): void {
    const { bits, reached } = this;
    let count = this.numReached;
    for (let p = from; p < to; p++) {
      const v = vertices[p];
      const before = bits[v];
      reached[count] = v;
      count += before === 0 ? 1 : 0;
      bits[v] = before | added;
    }
    this.numReached = count;
  }

  /** Extends `starts` by the degrees of the block's vertices. */
  count(first: Int, end: Int, starts: Int32Array): void {
    const { bits, reached } = this;
    for (let v = first; v < end; v++) bits[v] &= ~(1 << (v - first));
    for (let k = 0, count = this.numReached; k < count; k++) {
      for (let rest = bits[reached[k]]; rest !== 0; rest &= rest - 1) starts[first + lowestBit(rest) + 1]++;
    }
    for (let v = first; v < end; v++) starts[v + 1] += starts[v];
  }

  /** Writes their neighbours, and clears the bits. */
  list(first: Int, end: Int, starts: Int32Array, neighbours: Int32Array): void {
    const { bits, reached, next } = this;
    for (let v = first; v < end; v++) next[v - first] = starts[v];
    for (let k = 0, count = this.numReached; k < count; k++) {
      const v = reached[k];
      for (let rest = bits[v]; rest !== 0; rest &= rest - 1) neighbours[next[lowestBit(rest)]++] = v;
      bits[v] = 0;
    }
    this.numReached = 0;
  }
}

function lowestBit(bits: Int): Int {
  return 31 - Math.clz32(bits & (~bits + 1));
}

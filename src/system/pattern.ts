/** The graph of K = G W Gᵀ + F: each column of G is a clique of rows, and each entry of F an edge. */
import type { Budget } from "../budget.js";
import { extend, keep, mark, truncate, type Int, type Real } from "../portable.js";
import type { Csc } from "../sparse/csc.js";
import { accumulate, type Graph } from "../sparse/graph.js";
import type { SystemShape } from "./shape.js";

/** Undefined as soon as the graph is seen to have more than `maxEdges` edges. */
export async function graphOfSystem(
  shape: SystemShape,
  maxEdges: Real,
  budget: Budget,
): Promise<Graph | undefined> {
  const { size, coupling } = shape;
  const { indices } = shape.g;
  const longest: Real = longestColumn(shape.g) - 1;
  if ((longest * longest) / 2 > maxEdges) return undefined;
  const laterStarts = new Int32Array(size + 1);
  const starts = new Int32Array(size + 1);
  const scratch = mark();
  const tails = await columnTails(shape.g, size, budget);
  const seenBy = new Int32Array(size).fill(-1);
  // The neighbours after each vertex, vertex by vertex.
  let later: Int32Array = new Int32Array(size);
  for (let i = 0; i < size; i++) {
    let end = laterStarts[i];
    if (end > maxEdges) return undefined;
    later = extend(later, end + size);
    const full = end + shape.numRows - 1 - i;
    let work = 0;
    for (let t = tails.starts[i], last = tails.starts[i + 1]; t < last && end < full; t++) {
      const to = tails.to[t];
      work += to - tails.from[t];
      for (let p = tails.from[t]; p < to; p++) {
        const row = indices[p];
        if (seenBy[row] === i) continue;
        seenBy[row] = i;
        later[end++] = row;
      }
    }
    for (let p = coupling.starts[i]; p < coupling.starts[i + 1]; p++) {
      if (coupling.indices[p] > i) later[end++] = coupling.indices[p];
    }
    for (let p = laterStarts[i]; p < end; p++) starts[later[p] + 1]++;
    starts[i + 1] += end - laterStarts[i];
    laterStarts[i + 1] = end;
    if (budget.spend(work + end - laterStarts[i])) await budget.pause();
  }
  if (laterStarts[size] > maxEdges) return undefined;
  const half = keep(scratch, truncate(later, laterStarts[size]));
  const neighbours = keep(scratch, await mirror(laterStarts, half, starts, budget));
  return { size, starts, neighbours };
}

function longestColumn(a: Csc): Int {
  const { numCols, starts } = a;
  let longest = 1;
  for (let j = 0; j < numCols; j++) longest = Math.max(longest, starts[j + 1] - starts[j]);
  return longest;
}

/** For each row, the ranges of G's entries that lie under it in its columns. */
interface Tails {
  readonly starts: Int32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
}

async function columnTails(g: Csc, size: Int, budget: Budget): Promise<Tails> {
  const { numCols, indices, starts: columnStarts } = g;
  const starts = new Int32Array(size + 1);
  for (let j = 0; j < numCols; j++) {
    const end = columnStarts[j + 1];
    for (let p = columnStarts[j]; p < end - 1; p++) starts[indices[p] + 1]++;
    if (budget.spend(end - columnStarts[j])) await budget.pause();
  }
  const from = new Int32Array(accumulate(starts));
  const to = new Int32Array(from.length);
  const next = starts.slice();
  for (let j = 0; j < numCols; j++) {
    const end = columnStarts[j + 1];
    for (let p = columnStarts[j]; p < end - 1; p++) {
      const t = next[indices[p]]++;
      from[t] = p + 1;
      to[t] = end;
    }
    if (budget.spend(end - columnStarts[j])) await budget.pause();
  }
  return { starts, from, to };
}

/** Lists at both ends the edges that `half` lists at one. `starts` comes in holding the degrees. */
async function mirror(
  halfStarts: Int32Array,
  half: Int32Array,
  starts: Int32Array,
  budget: Budget,
): Promise<Int32Array> {
  const neighbours = new Int32Array(accumulate(starts));
  const next = starts.slice();
  for (let i = 0; i < starts.length - 1; i++) {
    const from = halfStarts[i];
    const to = halfStarts[i + 1];
    for (let p = from, q = next[i]; p < to; p++) {
      neighbours[q++] = half[p];
      neighbours[next[half[p]]++] = i;
    }
    if (budget.spend(to - from)) await budget.pause();
  }
  return neighbours;
}

/** The graph of K = G W Gᵀ + F: each column of G is a clique of rows, and each entry of F an edge. */
import type { Budget } from "../budget.js";
import type { Csc } from "../sparse/csc.js";
import { accumulate, type Graph, withRoom } from "../sparse/graph.js";
import { sweep } from "../sparse/sweep.js";
import type { SystemShape } from "./types.js";

/** Undefined as soon as the graph is seen to have more than `maxEdges` edges. */
export async function graphOfSystem(
  shape: SystemShape,
  maxEdges: number,
  budget: Budget,
): Promise<Graph | undefined> {
  const { size, coupling } = shape;
  const { indices } = shape.g;
  if ((longestColumn(shape.g) - 1) ** 2 / 2 > maxEdges) return undefined;
  const tails = await columnTails(shape.g, size, budget);
  const laterStarts = new Int32Array(size + 1);
  const starts = new Int32Array(size + 1);
  const seenBy = new Int32Array(size).fill(-1);
  // The neighbours after each vertex, vertex by vertex.
  let later: Int32Array = new Int32Array(2 * size + Math.min(tails.from.length, 8 * size));
  await sweep(size, budget, (i) => {
    let end = laterStarts[i];
    laterStarts[i + 1] = end;
    if (end > maxEdges) return 0;
    const list = (later = withRoom(later, end + size));
    const full = end + shape.numRows - 1 - i;
    let work = 0;
    for (let t = tails.starts[i], last = tails.starts[i + 1]; t < last && end < full; t++) {
      const to = tails.to[t];
      work += to - tails.from[t];
      for (let p = tails.from[t]; p < to; p++) {
        const row = indices[p];
        if (seenBy[row] === i) continue;
        seenBy[row] = i;
        list[end++] = row;
      }
    }
    for (let p = coupling.starts[i]; p < coupling.starts[i + 1]; p++) {
      if (coupling.indices[p] > i) list[end++] = coupling.indices[p];
    }
    for (let p = laterStarts[i]; p < end; p++) starts[list[p] + 1]++;
    starts[i + 1] += end - laterStarts[i];
    laterStarts[i + 1] = end;
    return work + end - laterStarts[i];
  });
  if (laterStarts[size] > maxEdges) return undefined;
  return mirror({ size, starts: laterStarts, neighbours: later }, starts, budget);
}

function longestColumn({ numCols, starts }: Csc): number {
  let longest = 1;
  for (let j = 0; j < numCols; j++) longest = Math.max(longest, starts[j + 1] - starts[j]);
  return longest;
}

/** For each row, the ranges of G's entries that lie under it in its columns. */
async function columnTails(
  g: Csc,
  size: number,
  budget: Budget,
): Promise<Record<"starts" | "from" | "to", Int32Array>> {
  const { numCols, indices, starts: columnStarts } = g;
  const starts = new Int32Array(size + 1);
  await sweep(numCols, budget, (j) => {
    const end = columnStarts[j + 1];
    for (let p = columnStarts[j]; p < end - 1; p++) starts[indices[p] + 1]++;
    return end - columnStarts[j];
  });
  const from = new Int32Array(accumulate(starts));
  const to = new Int32Array(from.length);
  const next = starts.slice();
  await sweep(numCols, budget, (j) => {
    const end = columnStarts[j + 1];
    for (let p = columnStarts[j]; p < end - 1; p++) {
      const t = next[indices[p]]++;
      from[t] = p + 1;
      to[t] = end;
    }
    return end - columnStarts[j];
  });
  return { starts, from, to };
}

/** Lists at both ends the edges that `half` lists at one. `starts` comes in holding the degrees. */
async function mirror(half: Graph, starts: Int32Array, budget: Budget): Promise<Graph> {
  const neighbours = new Int32Array(accumulate(starts));
  const next = starts.slice();
  await sweep(half.size, budget, (i) => {
    const from = half.starts[i];
    const to = half.starts[i + 1];
    const source = half.neighbours;
    for (let p = from, q = next[i]; p < to; p++) {
      neighbours[q++] = source[p];
      neighbours[next[source[p]]++] = i;
    }
    return to - from;
  });
  return { size: half.size, starts, neighbours };
}

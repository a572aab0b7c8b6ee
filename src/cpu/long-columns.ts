/** The long columns of G, as panels: w g gᵀ is the update that a column g of L with pivot -w would make. */
import type { Budget } from "../budget.js";
import type { Csc } from "../sparse/csc.js";
import type { Symbolic } from "../sparse/symbolic-types.js";
import type { Heap } from "./heap.js";
import { Panel } from "./kernels/records.js";
import type { Span } from "./layout.js";

export interface LongColumns {
  readonly panels: Span;
  readonly count: number;
  /** Addresses: the columns' indices in G and their pivots, both in the order of the panels. */
  readonly columns: number;
  readonly pivots: number;
}

export async function panelLongColumns(
  heap: Heap,
  g: Csc,
  { position, order }: Symbolic,
  long: Int32Array,
  budget: Budget,
): Promise<LongColumns> {
  const start = heap.allocateInts(long.length * Panel.Length);
  const pivots = heap.allocateReals(long.length);
  const dense = new Float64Array(g.numRows);
  let panel = start;
  for (let c = 0; c < long.length; c++, panel += Panel.Length) {
    const from = g.starts[long[c]];
    const height = g.starts[long[c] + 1] - from;
    const rows = heap.allocateInts(height);
    const values = heap.allocateReals(height);
    const { ints, reals } = heap;
    for (let i = 0; i < height; i++) {
      ints[rows + i] = position[g.indices[from + i]];
      dense[g.indices[from + i]] = g.values[from + i];
    }
    ints.subarray(rows, rows + height).sort();
    for (let i = 0; i < height; i++) reals[values + i] = dense[order[ints[rows + i]]];
    ints.set([0, 1, height, rows, values, pivots + c], panel);
    if (c % 64 === 0 && budget.due()) await budget.pause();
  }
  return { panels: { start, end: panel }, count: long.length, columns: heap.copyInts(long), pivots };
}

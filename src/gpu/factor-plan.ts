/** Everything the host works out, once, for the factor's kernels. Nothing here touches the device. */
import type { Budget } from "../budget.js";
import type { Csc } from "../sparse/csc.js";
import type { Operator } from "./operator.js";
import { type Panels, widthOf } from "./panels.js";
import type { Tuning } from "./tuning.js";
import { planUpdates, type Sources, type Stage } from "./updates.js";

export interface FactorPlan {
  readonly panels: Panels;
  /** Floats in the factor's buffer: the panels, then G √W. */
  readonly floats: number;
  /** The tables of the same names in the shaders. */
  readonly tables: Record<"panels" | "panelRows" | "columns" | "segments", Uint32Array>;
  /** Where each panel's rows below its block start in `panelRows`. */
  readonly belowStarts: Int32Array;
  /** The targets of the kernel `load`. */
  readonly loads: Uint32Array;
  readonly forming: readonly Stage[];
  /** The updates that come before each level is factored. */
  readonly updates: readonly Stage[];
}

/** The gather lists of one factor may take 512 MiB, once for forming and once for the updates. */
const MAX_LIST_WORDS = 2 ** 27;
/**
 * Entries a tile from which a block goes by tiles. At the first a tile costs about what its entries would;
 * the second trades time for shorter lists, when the first does not fit.
 */
const MIN_FILLS = [96, 8];

/** The bytes of the largest table that cannot be split over bindings. */
export function largestFactorBinding(panels: Panels, operator: Operator): number {
  let rows = 0;
  for (let p = 0; p < panels.count; p++) rows += panels.height[p];
  return Math.max(4 * countFloats(panels, operator), 8 * rows + 8, 24 * (panels.count + 1));
}

/** One more than is used, since `spread` in the tile kernel reads a value past a column's end. */
function countFloats(panels: Panels, { columns }: Operator): number {
  return panels.address[panels.count] + columns.indices.length + 1;
}

/** Undefined when the factor would not fit. Indices of K from `numRows` on have negative pivots. */
export async function planFactor(
  panels: Panels,
  operator: Operator,
  numRows: number,
  tuning: Tuning,
  budget: Budget,
): Promise<FactorPlan | undefined> {
  if (largestFactorBinding(panels, operator) > tuning.bindingBytes) return undefined;
  const plan = async (sources: Sources): Promise<Stage[] | undefined> => {
    for (const minFill of MIN_FILLS) {
      const stages = await planUpdates(
        panels,
        sources,
        { tuning, minFill, maxWords: MAX_LIST_WORDS },
        budget,
      );
      if (stages) return stages;
    }
    return undefined;
  };
  const forming = await plan(columnSources(panels, operator.columns));
  const updates = forming && (await plan(panelSources(panels)));
  if (!updates) return undefined;
  const { panelRows, belowStarts } = listPanelRows(panels);
  const tables = { panels: describePanels(panels, numRows), panelRows, ...listSegments(panels) };
  const loads = listLoads(panels, operator);
  return { panels, floats: countFloats(panels, operator), tables, belowStarts, loads, forming, updates };
}

function columnSources({ count, address }: Panels, { numCols, starts, indices }: Csc): Sources {
  return {
    count: numCols,
    rows: indices,
    begin: (j) => starts[j],
    end: (j) => starts[j + 1],
    address: (j) => address[count] + starts[j],
    width: () => 1,
    record: () => count,
    ready: () => 0,
    due: () => 0,
  };
}

function panelSources(panels: Panels): Sources {
  const { count, rows, firstRow, height, address, level } = panels;
  return {
    count,
    rows,
    begin: (p) => firstRow[p] + widthOf(panels, p),
    end: (p) => firstRow[p] + height[p],
    address: (p) => address[p] + widthOf(panels, p),
    width: (p) => widthOf(panels, p),
    record: (p) => p,
    ready: (p) => level[p] + 1,
    due: (p) => level[p],
  };
}

/** The `Panel` records, and a last one that stands for any column of G: one wide, with σ = -1. */
function describePanels(panels: Panels, numRows: number): Uint32Array {
  const { count, address, height, firstColumn, firstRow, position, panelOf } = panels;
  const records = new Uint32Array(6 * (count + 1));
  for (let p = 0; p < count; p++) {
    records.set([address[p], height[p], widthOf(panels, p), firstColumn[p], firstRow[p]], 6 * p);
  }
  for (const column of position.subarray(numRows)) {
    records[6 * panelOf[column] + 5] |= 1 << (column - firstColumn[panelOf[column]]);
  }
  records.set([0, 0, 1, 0, 0, 1], 6 * count);
  return records;
}

function listPanelRows(panels: Panels): { panelRows: Uint32Array; belowStarts: Int32Array } {
  const { count, height, firstColumn } = panels;
  const belowStarts = new Int32Array(count + 1);
  for (let p = 0; p < count; p++) belowStarts[p + 1] = belowStarts[p] + height[p] - widthOf(panels, p);
  const panelRows = new Uint32Array(2 * (belowStarts[count] + firstColumn[count]));
  for (let p = 0; p < count; p++) {
    const width = widthOf(panels, p);
    for (let k = 0; k < height[p]; k++) {
      const at = k < width ? belowStarts[count] + firstColumn[p] + k : belowStarts[p] + k - width;
      panelRows[2 * at] = p;
      panelRows[2 * at + 1] = k;
    }
  }
  return { panelRows, belowStarts };
}

/** L by rows, for the forward sweep. */
function listSegments(panels: Panels): { columns: Uint32Array; segments: Uint32Array } {
  const { count, height, rows, firstRow, address, panelOf } = panels;
  const size = panelOf.length;
  const next = new Int32Array(size + 1);
  for (let p = 0; p < count; p++) {
    for (let k = widthOf(panels, p); k < height[p]; k++) next[rows[firstRow[p] + k] + 1]++;
  }
  const columns = new Uint32Array(2 * (size + 1));
  for (let i = 0; i < size; i++) {
    columns[2 * i] = panelOf[i];
    columns[2 * i + 3] = next[i + 1] += next[i];
  }
  const segments = new Uint32Array(2 * next[size]);
  for (let p = 0; p < count; p++) {
    for (let k = widthOf(panels, p); k < height[p]; k++) {
      const at = 2 * next[rows[firstRow[p] + k]]++;
      segments[at] = p;
      segments[at + 1] = address[p] + k;
    }
  }
  return { columns, segments };
}

function listLoads(panels: Panels, { columns, rows }: Operator): Uint32Array {
  const size = rows.numCols;
  const couplings = (rows.indices.length - columns.indices.length) / 2;
  const loads = new Uint32Array(4 * (size + couplings + columns.indices.length));
  const floats = new Float32Array(loads.buffer);
  let at = 0;
  const add = (address: number, row: number, column: number, value: number): void => {
    loads[at++] = address;
    loads[at++] = row;
    loads[at++] = column;
    floats[at++] = value;
  };
  const local = new Int32Array(size);
  for (let p = 0; p < panels.count; p++) {
    for (let k = 0; k < panels.height[p]; k++) local[panels.rows[panels.firstRow[p] + k]] = k;
    for (let j = panels.firstColumn[p]; j < panels.firstColumn[p + 1]; j++) {
      const top = panels.address[p] + local[j] * panels.height[p];
      add(top + local[j], j, j, 0);
      for (let q = rows.starts[j]; q < rows.starts[j + 1] && rows.indices[q] < size; q++) {
        if (rows.indices[q] > j) add(top + local[rows.indices[q]], rows.indices[q], j, rows.values[q]);
      }
    }
  }
  for (let j = 0; j < columns.numCols; j++) {
    for (let q = columns.starts[j]; q < columns.starts[j + 1]; q++) {
      add(panels.address[panels.count] + q, columns.indices[q], size + j, columns.values[q]);
    }
  }
  return loads;
}

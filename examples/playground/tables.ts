/** A result as tables by name. They stay in the worker, which hands the page a few rows at a time. */
import type { Conflict, Model, Result } from "dikin";
import { formatNumber } from "../shared/format.js";
import { forEachNonzero } from "./sparsity.js";

export type TableName =
  "conflict" | "multipliers" | "ray" | "variables" | "constraints" | "costRanges" | "boundRanges";

export interface Table {
  /** What one row is. */
  kind: string;
  /** The model's rows or columns that the table lists, in its order. */
  entries: Int32Array;
  nameOf(index: number): string;
  /** The first is the one that "nonzero only" looks at. */
  columns: Record<string, ArrayLike<number>>;
  /** Significant digits of the first column, where fewer than usual have meaning. */
  digits?: number;
}

export interface Query {
  table: TableName;
  search: string;
  nonzeroOnly: boolean;
  /** Counted from 0. */
  page: number;
}

export interface Page {
  head: string[];
  rows: string[][];
  /** The page asked for, or the nearest that exists. */
  page: number;
  matches: number;
}

export const PAGE_ROWS = 12;

/** An interior-point certificate is dense, with noise this far below the entries that matter. */
const NOISE = 1e-7;

const indicesBelow = (count: number): Int32Array => new Int32Array(count).map((_, index) => index);

/** The indices whose weight stands out from the noise, heaviest first. */
function heaviest(weights: Float64Array): Int32Array {
  const floor = NOISE * weights.reduce((most, weight) => Math.max(most, weight), 0);
  return indicesBelow(weights.length)
    .filter((index) => weights[index] > floor)
    .sort((a, b) => weights[b] - weights[a] || a - b);
}

/** |yᵢ| times the size of row i, so that rescaling a row does not change its rank. */
function conflictWeights(model: Model, farkas: Float64Array): Float64Array {
  const sizes = new Float64Array(model.numRows);
  forEachNonzero(model, (row, _, value) => (sizes[row] = Math.max(sizes[row], Math.abs(value))));
  return farkas.map((multiplier, row) => Math.abs(multiplier) * (sizes[row] || 1));
}

function conflictTable(
  model: Model,
  { rows, colLower, colUpper }: Conflict,
  rowName: Table["nameOf"],
  colName: Table["nameOf"],
): Table {
  const parts = [
    ...rows.map((i) => ({ name: rowName(i), lower: model.rowLower[i], upper: model.rowUpper[i] })),
    ...colLower.map((j) => ({
      name: `${colName(j)} (lower bound)`,
      lower: model.colLower[j],
      upper: Infinity,
    })),
    ...colUpper.map((j) => ({
      name: `${colName(j)} (upper bound)`,
      lower: -Infinity,
      upper: model.colUpper[j],
    })),
  ];
  return {
    kind: "conflict",
    entries: indicesBelow(parts.length),
    nameOf: (k) => parts[k].name,
    columns: { Lower: parts.map(({ lower }) => lower), Upper: parts.map(({ upper }) => upper) },
  };
}

/** The table that explains the status comes first. An infeasible model has no values worth listing. */
export function buildTables(model: Model, result: Result, conflict?: Conflict): Map<TableName, Table> {
  const rowName = (row: number): string => model.rowNames?.[row] ?? `r${row}`;
  const colName = (column: number): string => model.colNames?.[column] ?? `x${column}`;
  const rowBounds = { Lower: model.rowLower, Upper: model.rowUpper };
  const colBounds = { Lower: model.colLower, Upper: model.colUpper };
  const tables = new Map<TableName, Table>();
  if (conflict) tables.set("conflict", conflictTable(model, conflict, rowName, colName));
  else if (result.farkas) {
    const entries = heaviest(conflictWeights(model, result.farkas));
    const columns = { Multiplier: result.farkas, ...rowBounds };
    if (entries.length > 0)
      tables.set("multipliers", { kind: "multiplier", entries, nameOf: rowName, columns, digits: 4 });
  }
  if (result.status === "infeasible") return tables;
  if (result.ray) {
    const columns = { Direction: result.ray, ...colBounds };
    tables.set("ray", {
      kind: "ray",
      entries: heaviest(result.ray.map(Math.abs)),
      nameOf: colName,
      columns,
      digits: 4,
    });
  }
  tables.set("variables", {
    kind: "variable",
    entries: indicesBelow(model.numCols),
    nameOf: colName,
    columns: { Value: result.x, "Reduced cost": result.reducedCosts, ...colBounds },
  });
  tables.set("constraints", {
    kind: "constraint",
    entries: indicesBelow(model.numRows),
    nameOf: rowName,
    columns: { Value: result.rowValues, Dual: result.rowDuals, ...rowBounds },
  });
  if (!result.ranging) return tables;
  const { colCostDown, colCostUp, rowBoundDown, rowBoundUp } = result.ranging;
  tables.set("costRanges", {
    ...tables.get("variables")!,
    kind: "cost range",
    columns: { Cost: model.colCost, From: colCostDown, To: colCostUp },
  });
  const nearer = (value: number, i: number) =>
    value - model.rowLower[i] <= model.rowUpper[i] - value ? model.rowLower[i] : model.rowUpper[i];
  tables.set("boundRanges", {
    ...tables.get("constraints")!,
    kind: "bound range",
    columns: {
      Bound: result.rowValues.map(nearer),
      From: rowBoundDown,
      To: rowBoundUp,
      Dual: result.rowDuals,
    },
  });
  return tables;
}

export function readPage({ entries, nameOf, columns, digits }: Table, query: Query): Page {
  const values = Object.values(columns);
  const search = query.search.trim().toLowerCase();
  let found = entries;
  if (query.nonzeroOnly) found = found.filter((index) => values[0][index] !== 0);
  if (search) found = found.filter((index) => nameOf(index).toLowerCase().includes(search));
  const page = Math.max(0, Math.min(query.page, Math.ceil(found.length / PAGE_ROWS) - 1));
  const rows = Array.from(found.subarray(page * PAGE_ROWS, (page + 1) * PAGE_ROWS), (index) => [
    nameOf(index),
    ...values.map((column, k) => formatNumber(column[index], k === 0 ? digits : undefined)),
  ]);
  return { head: ["Name", ...Object.keys(columns)], rows, page, matches: found.length };
}

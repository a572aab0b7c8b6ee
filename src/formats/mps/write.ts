/** The MPS writer: free format, with every bound stated wherever readers' defaults differ. */
import { INFINITE_BOUND } from "../../model/fields.js";
import type { Model } from "../../model/types.js";
import { formatNumber, toWritable, type Writable } from "../writable.js";
import { SECTIONS } from "./sections.js";

/** One line of ROWS. */
interface Row {
  readonly name: string;
  readonly type: "E" | "L" | "G";
  readonly rhs: number;
  readonly range?: number;
}

export function writeMps(model: Model): string {
  const source = toWritable(model, mendName);
  const rows = source.rowNames.map((_, i) => rowsFor(source, i));
  const flat = rows.flat();
  const section = (heading: string, lines: string[]) => (lines.length > 0 ? [heading, lines.join("\n")] : []);
  const rangeSet = source.freshName("RNG");
  const ranged = flat.filter((row) => row.range !== undefined);
  return [
    "NAME          MODEL",
    ...(source.sign === -1 ? ["OBJSENSE", "    MAX"] : []),
    ...section("ROWS", [` N  ${source.objectiveName}`, ...flat.map(({ type, name }) => ` ${type}  ${name}`)]),
    ["COLUMNS", ...columnLines(source, rows)].join("\n"),
    ["RHS", ...rhsLines(source, flat)].join("\n"),
    ...section(
      "RANGES",
      ranged.map(({ name, range }) => record("", rangeSet, name, range)),
    ),
    ...section("BOUNDS", boundLines(source)),
    ...section("QUADOBJ", quadraticLines(source)),
    "ENDATA\n",
  ].join("\n");
}

/** Other readers take a section's name for a heading wherever it stands, and `'MARKER'` for a marker. */
function mendName(name: string): string {
  const mended = name.replace(/[\s\p{Cc}\p{Cs}]/gu, "_");
  const upper = mended.toUpperCase();
  return SECTIONS.has(upper) || upper === "'MARKER'" ? `_${mended}` : mended;
}

/** Short names land in the columns of fixed MPS. */
function record(type: string, first: string, second: string, value?: number): string {
  const names = ` ${type.padEnd(2)} ${first.padEnd(8)}  `;
  return value === undefined ? names + second : `${names}${second.padEnd(8)}  ${formatNumber(value)}`;
}

/** A range gives one bound as the other ± a width. Bounds that this cannot give, such as crossed ones, take two rows. */
function rowsFor({ problem, rowNames, freshName }: Writable, i: number): Row[] {
  const name = rowNames[i];
  const lower = problem.rowLower[i];
  const upper = problem.rowUpper[i];
  if (lower === upper) return [{ name, type: "E", rhs: lower }];
  // A free row too: as an N row it would be dropped.
  if (upper === Infinity) return [{ name, type: "G", rhs: lower }];
  if (lower === -Infinity) return [{ name, type: "L", rhs: upper }];
  const range = upper - lower;
  if (range < 0 || range >= INFINITE_BOUND) {
    return [
      { name, type: "G", rhs: lower },
      { name: freshName(`${name}_upper`), type: "L", rhs: upper },
    ];
  }
  // Counting from the bound nearer zero leaves any rounding in the last place of the other.
  return [
    Math.abs(lower) <= Math.abs(upper)
      ? { name, type: "G", rhs: lower, range }
      : { name, type: "L", rhs: upper, range },
  ];
}

function columnLines(
  { problem, sign, colNames, objectiveName, isInteger }: Writable,
  rows: Row[][],
): string[] {
  const { starts, indices, values } = problem.matrix;
  const marker = (kind: string) => `    MARKER    'MARKER'                 '${kind}'`;
  const lines: string[] = [];
  colNames.forEach((name, j) => {
    if (isInteger(j) && !isInteger(j - 1)) lines.push(marker("INTORG"));
    if (problem.cost[j] !== 0 || starts[j] === starts[j + 1]) {
      lines.push(record("", name, objectiveName, sign * problem.cost[j]));
    }
    for (let p = starts[j]; p < starts[j + 1]; p++) {
      for (const row of rows[indices[p]]) lines.push(record("", name, row.name, values[p]));
    }
    if (isInteger(j) && !isInteger(j + 1)) lines.push(marker("INTEND"));
  });
  return lines;
}

function rhsLines({ problem, sign, objectiveName, freshName }: Writable, rows: Row[]): string[] {
  const set = freshName("RHS");
  return [{ name: objectiveName, rhs: -sign * problem.offset }, ...rows]
    .filter(({ rhs }) => rhs !== 0)
    .map(({ name, rhs }) => record("", set, name, rhs));
}

function boundLines({ problem, colNames, isInteger, freshName }: Writable): string[] {
  const set = freshName("BND");
  const lines: string[] = [];
  colNames.forEach((name, j) => {
    const lower = problem.colLower[j];
    const upper = problem.colUpper[j];
    const add = (type: string, value?: number) => void lines.push(record(type, set, name, value));
    if (lower === upper) return add("FX", lower);
    if (lower === -Infinity && upper === Infinity) return add("FR");
    if (lower === -Infinity) add("MI");
    else if (lower !== 0 || upper < 0) add("LO", lower);
    if (upper < Infinity) add("UP", upper);
    else if (isInteger(j)) add("PL");
  });
  return lines;
}

function quadraticLines({ problem, sign, colNames }: Writable): string[] {
  if (!problem.hessian) return [];
  const { starts, indices, values } = problem.hessian;
  const lines: string[] = [];
  colNames.forEach((name, j) => {
    for (let p = starts[j]; p < starts[j + 1]; p++) {
      if (indices[p] >= j) lines.push(record("", name, colNames[indices[p]], sign * values[p]));
    }
  });
  return lines;
}

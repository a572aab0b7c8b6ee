/** The tables of a result as files. */
import type { Table, TableName } from "./tables.js";

/** A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. */
function csvText(text: string): string {
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Lines are joined a batch at a time: a blob of a million parts is slow, and one string may be too long. */
function batches({ entries }: Table, line: (index: number, position: number) => string): string[] {
  const parts: string[] = [];
  for (let start = 0; start < entries.length; start += 10_000) {
    parts.push(
      Array.from(entries.subarray(start, start + 10_000), (index, k) => line(index, start + k)).join(""),
    );
  }
  return parts;
}

export function toCsv(tables: Map<TableName, Table>): Blob {
  const parts = [...tables.values()].flatMap((table) => {
    const { Dual, "Reduced cost": reducedCost } = table.columns;
    const [values, duals] = [Object.values(table.columns)[0], Dual ?? reducedCost];
    return batches(
      table,
      (i) => `${table.kind},${csvText(table.nameOf(i))},${values[i]},${duals?.[i] ?? ""}\r\n`,
    );
  });
  // The byte-order mark makes Excel read names as UTF-8.
  return new Blob(["\ufeffkind,name,value,dual\r\n", ...parts], { type: "text/csv" });
}

/** `summary` with a list of records for each table. An infinite bound is written as null. */
export function toJson(summary: object, tables: Map<TableName, Table>): Blob {
  const parts = [...tables].flatMap(([name, table]) => {
    const fields = Object.entries(table.columns).map(
      ([title, values]) =>
        [title.toLowerCase().replace(/ (.)/, (_, first) => first.toUpperCase()), values] as const,
    );
    const records = batches(table, (index, position) => {
      const record: Record<string, string | number> = { name: table.nameOf(index) };
      for (const [key, values] of fields) record[key] = values[index];
      return `${position > 0 ? "," : ""}\n${JSON.stringify(record)}`;
    });
    return [`,\n"${name}":[`, ...records, "\n]"];
  });
  return new Blob([JSON.stringify(summary).slice(0, -1), ...parts, "}\n"], { type: "application/json" });
}

/** Why a model has no optimum, for a person to read. Each table has at most `shown` lines. */
import { printable } from "../formats/text.js";
import type { PackedModel } from "../model/packed.js";
import type { Conflict } from "../result.js";
import { count, digits, more, relation, table } from "./text.js";

export function clash(
  model: PackedModel,
  { rows, colLower, colUpper, minimal }: Conflict,
  shown: number,
): string {
  const listed = rows.slice(0, shown);
  const sums = sumsOf(model, listed);
  const bounds = [
    ...colLower.map((j) => `${printable(model.colNames[j])} >= ${digits(model.colLower[j])}`),
    ...colUpper.map((j) => `${printable(model.colNames[j])} <= ${digits(model.colUpper[j])}`),
  ];
  const lines = [
    ...listed.map((i, k) => [
      printable(model.rowNames[i]),
      `${sums[k]} ${relation(model.rowLower[i], model.rowUpper[i])}`,
    ]),
    ...bounds.slice(0, shown).map((text) => ["(bound)", text]),
  ];
  const title = minimal
    ? "These constraints clash. Without any one of them, the others listed can hold:"
    : "These constraints clash, though some of them may not be needed for that:";
  return `${title}\n${table(lines)}${more(rows.length + bounds.length - lines.length, "constraint")}`;
}

/** Terms of a row that are written out. */
const TERMS = 5;

function sumsOf({ matrix, colNames }: PackedModel, rows: number[]): string[] {
  const sums = new Map(rows.map((i) => [i, { text: "", terms: 0 }]));
  for (let j = 0; j < colNames.length; j++) {
    for (let p = matrix.starts[j]; p < matrix.starts[j + 1]; p++) {
      const sum = sums.get(matrix.indices[p]);
      if (!sum || ++sum.terms > TERMS) continue;
      const size = Math.abs(matrix.values[p]);
      sum.text += ` ${matrix.values[p] < 0 ? "-" : "+"} ${size === 1 ? "" : `${digits(size)} `}${printable(colNames[j])}`;
    }
  }
  return Array.from(sums.values(), ({ text, terms }) => {
    const rest = terms > TERMS ? ` + … (${count(terms, "term")})` : "";
    return (text.replace(/^ (\+ )?/, "") || "0") + rest;
  });
}

/** Where no conflict was sought. A row weighs its multiplier times its largest coefficient, so its units do not matter. */
export function heaviestRows(
  { matrix, rowNames, rowLower, rowUpper }: PackedModel,
  farkas: Float64Array,
  shown: number,
): string {
  const largest = new Float64Array(farkas.length);
  matrix.indices.forEach((i, p) => (largest[i] = Math.max(largest[i], Math.abs(matrix.values[p]))));
  const weights = farkas.map((y, i) => Math.abs(y) * (largest[i] || 1));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const bound = (i: number) => {
    if (rowLower[i] === rowUpper[i]) return `= ${digits(rowLower[i])}`;
    return farkas[i] > 0 ? `>= ${digits(rowLower[i])}` : `<= ${digits(rowUpper[i])}`;
  };
  const line = (i: number) => [
    printable(rowNames[i]),
    bound(i),
    `${((100 * weights[i]) / total).toFixed(1)}%`,
  ];
  const title = "These rows weigh most in the proof; --conflict finds a minimal set that clashes:";
  return `${title}\n${heaviest(weights, ["Row", "Bound", "Weight"], line, shown)}`;
}

export function direction({ colNames }: PackedModel, ray: Float64Array, shown: number): string {
  const line = (j: number) => [printable(colNames[j]), digits(ray[j])];
  const title = "The objective improves without end along this direction:";
  return `${title}\n${heaviest(ray.map(Math.abs), ["Variable", "Change"], line, shown)}`;
}

/** An interior-point certificate gives nearly every entry some weight; below this share of the largest it is noise. */
const NEGLIGIBLE = 1e-6;

function heaviest(
  weights: Float64Array,
  heading: string[],
  line: (k: number) => string[],
  shown: number,
): string {
  const floor = NEGLIGIBLE * weights.reduce((max, weight) => Math.max(max, weight), 0);
  const order = Array.from(weights.keys()).filter((k) => weights[k] > floor);
  order.sort((a, b) => weights[b] - weights[a]);
  return (
    table([heading, ...order.slice(0, shown).map(line)]) +
    more(order.length - shown, heading[0].toLowerCase())
  );
}

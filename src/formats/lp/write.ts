/** The CPLEX LP writer. It keeps to the part of the format on which readers agree. */
import { invalid } from "../../model/fields.js";
import type { Model } from "../../model/types.js";
import { transpose } from "../../sparse/csc.js";
import { formatNumber, toWritable, type Writable } from "../writable.js";
import { isKeyword } from "./keywords.js";

const LINE_WIDTH = 100;

export function writeLp(model: Model): string {
  const source = toWritable(model, mendName);
  const bounds = source.colNames.flatMap((_, j) => boundLine(source, j) ?? []);
  const integers = source.colNames.filter((_, j) => source.isInteger(j));
  return [
    source.sign === 1 ? "Minimize" : "Maximize",
    wrap([`${source.objectiveName}:`, ...linearTerms(source), ...quadraticTerms(source)]),
    "Subject To",
    ...constraintLines(source),
    ...(bounds.length > 0 ? ["Bounds", ...bounds] : []),
    ...(integers.length > 0 ? ["Generals", wrap(integers)] : []),
    "End\n",
  ].join("\n");
}

function mendName(name: string): string {
  const mended = name
    .replaceAll("[", "(")
    .replaceAll("]", ")")
    .replace(/[-+*/^:<=>\\\s\p{Cc}\p{Cs}\u2000-\u2015\u2212\u2264\u2265]/gu, "_");
  return /^[\d.;]/.test(mended) || isKeyword(mended) ? `_${mended}` : mended;
}

function wrap(pieces: string[]): string {
  const lines: string[] = [];
  let line = "";
  for (const piece of pieces) {
    if (line !== "" && line.length + piece.length >= LINE_WIDTH) {
      lines.push(line);
      line = "  ";
    }
    line += ` ${piece}`;
  }
  lines.push(line);
  return lines.join("\n");
}

function term(value: number, name: string): string {
  const size = Math.abs(value);
  return `${value < 0 ? "-" : "+"} ${size === 1 ? name : `${size} ${name}`}`;
}

/** Zero costs are written too, because a reader numbers the columns as it meets them. */
function linearTerms({ problem, sign, colNames }: Writable): string[] {
  const terms = colNames.map((name, j) => term(sign * problem.cost[j], name));
  if (problem.offset !== 0)
    terms.push(`${sign * problem.offset < 0 ? "-" : "+"} ${Math.abs(problem.offset)}`);
  return terms;
}

/** ½xᵀQx = [ Σ Q[j,j] xⱼ² + Σ 2 Q[i,j] xᵢxⱼ ] / 2, the second sum over i > j. */
function quadraticTerms({ problem, sign, colNames }: Writable): string[] {
  if (!problem.hessian) return [];
  const { starts, indices, values } = problem.hessian;
  const terms = ["+ ["];
  colNames.forEach((name, j) => {
    for (let p = starts[j]; p < starts[j + 1]; p++) {
      const i = indices[p];
      if (i === j) terms.push(term(sign * values[p], `${name}^2`));
      if (i <= j) continue;
      if (!Number.isFinite(2 * values[p]))
        throw invalid("hessian", `has an entry, ${values[p]}, too large for an LP file`);
      terms.push(term(2 * sign * values[p], `${name} * ${colNames[i]}`));
    }
  });
  terms.push("] / 2");
  return terms;
}

/** A ranged row becomes two, since HiGHS and CPLEX refuse `1 <= x + y <= 2`. */
function constraintLines({ problem, colNames, rowNames, freshName }: Writable): string[] {
  const { starts, indices, values } = transpose(problem.matrix);
  return rowNames.flatMap((name, i) => {
    const terms: string[] = [];
    for (let p = starts[i]; p < starts[i + 1]; p++) terms.push(term(values[p], colNames[indices[p]]));
    if (terms.length === 0 && colNames.length > 0) terms.push(term(0, colNames[0]));
    const line = (label: string, comparison: string, bound: number) =>
      wrap([`${label}:`, ...terms, `${comparison} ${formatNumber(bound)}`]);
    const lower = problem.rowLower[i];
    const upper = problem.rowUpper[i];
    if (lower === upper) return line(name, "=", lower);
    if (upper === Infinity) return line(name, ">=", lower);
    if (lower === -Infinity) return line(name, "<=", upper);
    return [line(name, ">=", lower), line(freshName(`${name}_upper`), "<=", upper)];
  });
}

function boundLine({ problem, colNames }: Writable, j: number): string | undefined {
  const name = colNames[j];
  const lower = problem.colLower[j];
  const upper = problem.colUpper[j];
  if (lower === upper) return ` ${name} = ${lower}`;
  if (upper < Infinity) return ` ${lower === -Infinity ? "-inf" : lower} <= ${name} <= ${upper}`;
  if (lower === -Infinity) return ` ${name} free`;
  return lower === 0 ? undefined : ` ${name} >= ${lower}`;
}

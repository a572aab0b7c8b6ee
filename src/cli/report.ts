/** The result for a person to read. */
import { printable } from "../formats/text.js";
import type { PackedModel } from "../model/packed.js";
import type { Conflict, Result, Stats } from "../result.js";
import { clash, direction, heaviestRows } from "./proof.js";
import { count, digits, more, relation, SHOWN, table } from "./text.js";

export function describeModel({ sense, numRows, numCols, matrix, hessian }: PackedModel): string {
  const sizes = [count(numRows, "row"), count(numCols, "column"), count(matrix.values.length, "nonzero")];
  const goal = `${sense === "minimize" ? "Minimize" : "Maximize"} a ${hessian ? "quadratic" : "linear"} objective`;
  return `${goal}: ${sizes.join(", ")}`;
}

export function report(
  model: PackedModel,
  result: Result,
  { conflict, interrupted, all }: { conflict?: Conflict; interrupted: boolean; all: boolean },
): string {
  const { status, farkas, ray, ranging } = result;
  const shown = all || ranging ? Infinity : SHOWN;
  const blocks = [summary(result, interrupted)];
  if (conflict) blocks.push(clash(model, conflict, shown));
  else if (farkas) blocks.push(heaviestRows(model, farkas, shown));
  if (ray) blocks.push(direction(model, ray, shown));
  if (status === "optimal" && model.numRows > 0) blocks.push(constraints(model, result, shown));
  if (hasPoint(result) && model.numCols > 0) blocks.push(variables(model, result, shown));
  if (ranging) blocks.push(RANGES_EXPLAINED);
  return `${blocks.join("\n\n")}\n`;
}

const RANGES_EXPLAINED =
  "A dual is the objective's change per unit of that bound, and holds while the bound stays in its range.\n" +
  "The values stay optimal while a cost stays in its range. Each range is for a change of that number alone.";

const hasPoint = ({ status }: Result): boolean => status !== "infeasible" && status !== "unbounded";

function summary(result: Result, interrupted: boolean): string {
  const { status, residuals, stats } = result;
  const lines = [["Status", interrupted ? "interrupted" : status]];
  if (hasPoint(result)) {
    const objective = digits(result.objective);
    const sizes = Object.entries(residuals).map(([name, size]) => `${name} ${size.toExponential(1)}`);
    lines.push([
      "Objective",
      status === "optimal" ? objective : `not proved (${objective} where the run stopped)`,
    ]);
    lines.push(["Residuals", sizes.join(", ")]);
  }
  const pivots = stats.pivots > 0 ? `, and ${count(stats.pivots, "pivot")},` : "";
  lines.push(["Iterations", `${result.iterations}${pivots} in ${stats.seconds.total.toFixed(2)} s`]);
  lines.push(["Back end", describeBackend(stats)]);
  for (const warning of result.warnings) lines.push(["Warning", printable(warning)]);
  return table(lines);
}

function describeBackend({ backend, gpu, gpuSolves, cpuSolves }: Stats): string {
  if (!gpu) return backend;
  const adapter = `${printable(gpu.adapter)}${gpu.software ? ", a software adapter" : ""}`;
  return `${backend} (${adapter}), which solved ${gpuSolves} of ${count(gpuSolves + cpuSolves, "system")}`;
}

const range = (down: number, up: number): string => `${digits(down)} to ${digits(up)}`;

function constraints({ rowNames, rowLower, rowUpper }: PackedModel, result: Result, shown: number): string {
  const { rowValues, rowDuals, ranging } = result;
  const heading = ["Constraint", "Value", "Bound", "Dual", ...(ranging ? ["Range of bound"] : [])];
  return listing(heading, rowDuals, shown, (i) => [
    printable(rowNames[i]),
    digits(rowValues[i]),
    relation(rowLower[i], rowUpper[i]),
    digits(rowDuals[i]),
    ...(ranging ? [range(ranging.rowBoundDown[i], ranging.rowBoundUp[i])] : []),
  ]);
}

function variables({ colNames, colCost }: PackedModel, result: Result, shown: number): string {
  const { status, x, reducedCosts, ranging } = result;
  const start = (j: number) => [printable(colNames[j]), digits(x[j])];
  if (status !== "optimal")
    return listing(["Variable", "Where the run stopped (not an answer)"], x, shown, start);
  const heading = ["Variable", "Value", "Reduced cost", ...(ranging ? ["Cost", "Range of cost"] : [])];
  return listing(heading, x, shown, (j) => [
    ...start(j),
    reducedCosts[j] === 0 ? "" : digits(reducedCosts[j]),
    ...(ranging ? [digits(colCost[j]), range(ranging.colCostDown[j], ranging.colCostUp[j])] : []),
  ]);
}

/** A line for each entry of `vector`; where that is too many, for its first nonzero ones. */
function listing(
  heading: string[],
  vector: Float64Array,
  shown: number,
  line: (k: number) => string[],
): string {
  const all = Array.from(vector.keys());
  const listed = all.length <= shown ? all : all.filter((k) => vector[k] !== 0).slice(0, shown);
  return table([heading, ...listed.map(line)]) + more(all.length - listed.length, heading[0].toLowerCase());
}

/** The result for a person to read. */
import { printable } from "../formats/text.js";
import type { PackedModel } from "../model/packed.js";
import type { Result, Stats } from "../result.js";

/** Lines of a table: enough for a model written by hand, and little enough to leave the status on the screen. */
const SHOWN = 15;

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en-US")} ${noun}${amount === 1 ? "" : "s"}`;
}

export function describeModel({ sense, numRows, numCols, matrix, hessian }: PackedModel): string {
  const sizes = [count(numRows, "row"), count(numCols, "column"), count(matrix.values.length, "nonzero")];
  const goal = `${sense === "minimize" ? "Minimize" : "Maximize"} a ${hessian ? "quadratic" : "linear"} objective`;
  return `${goal}: ${sizes.join(", ")}`;
}

export function report(model: PackedModel, result: Result, interrupted: boolean): string {
  const { status, residuals, stats } = result;
  const hasPoint = status !== "infeasible" && status !== "unbounded";
  const summary = [["Status", interrupted ? "interrupted" : status]];
  if (hasPoint) {
    const sizes = Object.entries(residuals).map(([name, size]) => `${name} ${size.toExponential(1)}`);
    summary.push(["Objective", `${digits(result.objective)}${status === "optimal" ? "" : " (not proved)"}`]);
    summary.push(["Residuals", sizes.join(", ")]);
  }
  summary.push(["Iterations", `${result.iterations} in ${stats.seconds.total.toFixed(2)} s`]);
  summary.push(["Back end", describeBackend(stats)]);
  for (const warning of result.warnings) summary.push(["Warning", printable(warning)]);
  const blocks = [table(summary)];
  if (result.farkas) blocks.push(conflict(model, result.farkas));
  if (result.ray) blocks.push(direction(model, result.ray));
  if (hasPoint && model.numCols > 0) blocks.push(values(model, result.x));
  return `${blocks.join("\n\n")}\n`;
}

function describeBackend({ backend, gpu, gpuSolves, cpuSolves }: Stats): string {
  if (!gpu) return backend;
  const adapter = `${printable(gpu.adapter)}${gpu.software ? ", a software adapter" : ""}`;
  return `${backend} (${adapter}), which solved ${gpuSolves} of ${count(gpuSolves + cpuSolves, "system")}`;
}

function values({ colNames, numCols }: PackedModel, x: Float64Array): string {
  const all = Array.from(x.keys());
  const listed = numCols <= SHOWN ? all : all.filter((j) => x[j] !== 0);
  const lines = listed.slice(0, SHOWN).map((j) => [printable(colNames[j]), digits(x[j])]);
  const rest = numCols - lines.length;
  const more = rest > 0 ? `\n… and ${count(rest, "more variable")}; --output FILE.csv writes them all` : "";
  return table([["Variable", "Value"], ...lines]) + more;
}

/** A row weighs its multiplier times its largest coefficient, so that its units do not matter. */
function conflict({ matrix, rowNames, rowLower, rowUpper }: PackedModel, farkas: Float64Array): string {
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
  const title = "These rows weigh most in the conflict (the variables' bounds may take part too):";
  return `${title}\n${heaviest(weights, ["Row", "Bound", "Weight"], line)}`;
}

function direction({ colNames }: PackedModel, ray: Float64Array): string {
  const line = (j: number) => [printable(colNames[j]), digits(ray[j])];
  const title = "The objective improves without end along this direction:";
  return `${title}\n${heaviest(ray.map(Math.abs), ["Variable", "Change"], line)}`;
}

/** An interior-point certificate gives nearly every entry some weight; below this share of the largest it is noise. */
const NEGLIGIBLE = 1e-6;

function heaviest(weights: Float64Array, heading: string[], line: (k: number) => string[]): string {
  const floor = NEGLIGIBLE * weights.reduce((max, weight) => Math.max(max, weight), 0);
  const order = Array.from(weights.keys()).filter((k) => weights[k] > floor);
  order.sort((a, b) => weights[b] - weights[a]);
  const more = order.length > SHOWN ? `\n… and ${(order.length - SHOWN).toLocaleString("en-US")} more` : "";
  return table([heading, ...order.slice(0, SHOWN).map(line)]) + more;
}

function digits(value: number): string {
  return String(Number(value.toPrecision(11)));
}

function table(lines: string[][]): string {
  const widths = lines[0].map((_, k) => Math.max(...lines.map((cells) => cells[k].length)));
  return lines
    .map((cells) =>
      cells
        .map((cell, k) => cell.padEnd(widths[k]))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

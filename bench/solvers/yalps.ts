import { type Constraint, solve } from "yalps";
import type { Model } from "../../src/index.js";
import { objectiveAt } from "../check.js";
import { bound, forEachEntry, isMaximized } from "../model.js";
import { type Contender, declinesQuadratic, timed } from "./types.js";

/** Its tableau is dense. This many cells take 160 MB, and a pivot touches them all. */
const MAX_CELLS = 2e7;

const COST = -1;

/** Its variables are nonnegative, so x = lower + p, or x = p - q where there is no lower bound. */
function toYalps(model: Model) {
  const { numRows, colCost, colLower, colUpper } = model;
  const origin = Float64Array.from(colLower, (lower) => (bound(lower) > -Infinity ? lower : 0));
  const columns = Array.from(colCost, (cost): [number, number][] => [[COST, cost]]);
  const shift = new Float64Array(numRows);
  forEachEntry(model.matrix, (i, j, a) => {
    columns[j].push([i, a]);
    shift[i] += a * origin[j];
  });
  const constraints = new Map<number, Constraint>();
  for (let i = 0; i < numRows; i++) {
    constraints.set(i, {
      min: bound(model.rowLower[i]) - shift[i],
      max: bound(model.rowUpper[i]) - shift[i],
    });
  }
  const variables = new Map<{ column: number; sign: number }, [number, number][]>();
  columns.forEach((terms, column) => {
    if (bound(colUpper[column]) < Infinity) {
      constraints.set(numRows + column, { max: colUpper[column] - origin[column] });
      terms.push([numRows + column, 1]);
    }
    variables.set({ column, sign: 1 }, terms);
    if (bound(colLower[column]) > -Infinity) return;
    const negated = terms.map(([row, a]): [number, number] => [row, -a]);
    variables.set({ column, sign: -1 }, negated);
  });
  const direction = isMaximized(model) ? ("maximize" as const) : ("minimize" as const);
  return { origin, problem: { direction, objective: COST, constraints, variables } };
}

function cells({ rowLower, rowUpper, colUpper, numCols }: Model): number {
  const finite = (values: ArrayLike<number>) => Array.from(values, bound).filter(Number.isFinite).length;
  return (finite(rowLower) + finite(rowUpper) + finite(colUpper)) * numCols;
}

export const yalps: Contender = {
  declines: (model) => declinesQuadratic(model) ?? (cells(model) > MAX_CELLS ? "too large" : undefined),
  async solve(model) {
    const { origin: x, problem } = toYalps(model);
    // Its own timeout covers only integer models, so a long run ends when its process is stopped.
    const { value, seconds } = await timed(() => solve(problem, { maxPivots: Infinity }));
    for (const [{ column, sign }, amount] of value.variables) x[column] += sign * amount;
    return { status: value.status, objective: objectiveAt(model, x).value, x, seconds };
  },
};

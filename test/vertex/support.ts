import { expect } from "vitest";
import { checkAnswer } from "../../bench/check.js";
import type { Model, Result } from "../../src/index.js";
import { Random } from "../support/random.js";
import { list, sparse } from "../solver/planted.js";

/** The three ways to a vertex, and what `stats.solvedBy` then says. */
export const ROUTES = [
  { solvedBy: "simplex", options: {} },
  { solvedBy: "crossover", options: { method: "primal-dual" } },
  { solvedBy: "crossover", options: { method: "primal-dual", presolve: false } },
];

/** An optimum, with one basic variable for each row, and every other exactly where its status says. */
export function expectVertex(model: Model, result: Result, label = "") {
  expect([result.status, result.warnings, checkAnswer(model, result)], label).toEqual(["optimal", [], []]);
  const { colStatus, rowStatus } = result.basis;
  const statuses = [...colStatus, ...rowStatus];
  const values = [...result.x, ...result.rowValues];
  const duals = [...result.reducedCosts, ...result.rowDuals];
  const lower = [...model.colLower, ...model.rowLower];
  const upper = [...model.colUpper, ...model.rowUpper];
  const holds = (k) => [
    values[k] === lower[k],
    duals[k] === 0,
    values[k] === upper[k],
    values[k] === 0 && lower[k] === -Infinity && upper[k] === Infinity,
  ];
  const faulty = [...statuses.keys()].filter((k) => !holds(k)[statuses[k]]);
  expect([faulty, statuses.filter((status) => status === 1).length], label).toEqual([[], model.numRows]);
}

/** Transport with whole amounts and only a few different costs. With `amount` 1 and equal sides it is an assignment. */
export function tiedTransport(
  sources: number,
  sinks: number,
  amount: number,
  costs: number,
  seed: number,
): Model {
  const random = new Random(seed);
  const demands = list(sinks, () => 1 + random.int(amount));
  const supply = Math.ceil(demands.reduce((sum, demand) => sum + demand) / sources);
  const numCols = sources * sinks;
  return {
    numCols,
    numRows: sources + sinks,
    colCost: list(numCols, () => 1 + random.int(costs)),
    colLower: list(numCols, () => 0),
    colUpper: list(numCols, () => Infinity),
    rowLower: [...list(sources, () => -Infinity), ...demands],
    rowUpper: [...list(sources, () => supply), ...demands],
    matrix: {
      format: "csc",
      starts: list(numCols + 1, (j) => 2 * j),
      indices: list(numCols, (j) => [Math.floor(j / sinks), sources + (j % sinks)]).flat(),
      values: list(2 * numCols, () => 1),
    },
  };
}

/** Dense rows with no structure: each factor is full, and a solve takes many pivots. */
export function denseModel(rows: number, cols: number, seed: number): Model {
  const random = new Random(seed);
  return sparse({
    a: list(rows, () => list(cols, () => random.uniform(0, 1))),
    cost: list(cols, () => random.uniform(1, 2)),
    colLower: list(cols, () => 0),
    colUpper: list(cols, () => Infinity),
    rowLower: list(rows, () => random.uniform(0.9, 1)),
    rowUpper: list(rows, () => Infinity),
  });
}

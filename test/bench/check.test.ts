import { describe, expect, it } from "vitest";
import { checkAnswer } from "../../bench/check.js";

/** Maximise 3x + 5y with x + 2y ≤ 40, 2x + y ≤ 50 and x, y ≥ 0. */
const workshop = {
  numCols: 2,
  numRows: 2,
  sense: "maximize",
  colCost: [3, 5],
  colLower: [0, 0],
  colUpper: [1e30, Infinity],
  rowLower: [-Infinity, -Infinity],
  rowUpper: [40, 50],
  matrix: { format: "csr", starts: [0, 2, 4], indices: [0, 1, 0, 1], values: [1, 2, 2, 1] },
};
const optimum = { status: "optimal", objective: 110, x: [20, 10], rowDuals: [7 / 3, 1 / 3] };

const crowded = { ...workshop, rowLower: [-Infinity, 90], rowUpper: [40, Infinity] };
const conflict = { status: "infeasible", farkas: [-2, 1] };

const open = { ...workshop, rowLower: [40, 50], rowUpper: [Infinity, Infinity] };
const escape = { status: "unbounded", x: [20, 10], ray: [1, 0] };

const hessian = { format: "triangular", starts: [0, 2, 3], indices: [0, 1, 1], values: [-2, -1, -2] };
const summit = { status: "optimal", objective: 19 / 3, x: [1 / 3, 7 / 3], rowDuals: [0, 0] };

describe("the independent checker", () => {
  it.each([
    ["an optimum", workshop, optimum],
    ["a quadratic optimum", { ...workshop, hessian }, summit],
    ["a Farkas vector", crowded, conflict],
    ["crossed bounds", { ...workshop, colUpper: [-1, 1] }, { status: "infeasible" }],
    ["a ray", open, escape],
  ])("accepts %s", (_, model, answer) => {
    expect(checkAnswer(model, answer)).toEqual([]);
  });

  it.each([
    [/row 0 is/, workshop, { ...optimum, x: [20, 10.0001] }],
    [/column 0 is/, workshop, { ...optimum, x: [-0.001, 0] }],
    [/not a finite value/, workshop, { ...optimum, x: [NaN, 10] }],
    [/x gives 110/, workshop, { ...optimum, objective: 110.001 }],
    [/gap/, workshop, { ...optimum, x: [0, 20], objective: 100 }],
    [/infinite bound/, workshop, { ...optimum, rowDuals: [0, 0] }],
    [/infinite bound/, { ...workshop, sense: 1 }, optimum],
    [/margin/, workshop, { status: "infeasible", farkas: [-1, 0] }],
    [/margin/, crowded, { ...conflict, farkas: [0, 0] }],
    [/infinite bound/, crowded, { ...conflict, farkas: [-1e-12, 1e-12] }],
    [/meets a bound/, workshop, escape],
    [/gains/, open, { ...escape, ray: [0, 0] }],
    [/row 0 is/, open, { ...escape, x: [0, 0] }],
    [/curves/, { ...open, hessian }, escape],
  ])("finds the fault %s", (fault, model, answer) => {
    expect(checkAnswer(model, answer).join("; ")).toMatch(fault);
  });
});

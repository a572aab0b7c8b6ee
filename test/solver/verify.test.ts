import { expect, test } from "vitest";
import { checkModel } from "../../src/model/check.js";
import { provenFarkas, provenRay } from "../../src/verify/certificates.js";
import { accuracy, assess } from "../../src/verify/optimality.js";
import { lp } from "./support.js";

const problem = async (text: string) => checkModel(await lp(text), false).problem;
const vector = (...values: number[]) => Float64Array.from(values);
const judge = async (text: string, x: number[], y: number[]) =>
  assess(await problem(text), { x: vector(...x), y: vector(...y) }).residuals;

test("an optimum has no residuals, and each fault shows in its own", async () => {
  const text = "Minimize | x + 2 y | st | x + y >= 1";
  expect(await judge(text, [1, 0], [1])).toEqual({ primal: 0, dual: 0, gap: 0 });
  expect((await judge(text, [0.5, 0], [0])).primal).toBeCloseTo(0.5 / 1.5);
  expect((await judge(text, [1, 0], [1.5])).dual).toBeCloseTo(0.5 / 3.5);
  expect(await judge(text, [0, 1], [1])).toEqual({ primal: 0, dual: 0, gap: 1 / 3 });
  expect(accuracy(await judge(text, [NaN, 0], [1]))).toBe(Infinity);
});

test("a huge row does not excuse a small one", async () => {
  const residuals = await judge("Minimize | 0 x | st | x = 1e12 | y >= 1e-3", [1e12, 0], [0, 0]);
  expect(residuals.primal).toBe(1e-3);
});

test("a violated row cannot cancel the gap of a slack one", async () => {
  const residuals = await judge("Minimize | x + y | st | x >= 1 | y >= 1", [1.001, 0.999], [1, 1]);
  expect(residuals.gap).toBeCloseTo(0.001 / 3, 9);
});

test("a point far along a ray is not optimal, though its slope is lost in rounding", async () => {
  const text = "Minimize | - x - y + [ x^2 - 2 x * y + y^2 ] / 2 | st | x + y >= 0";
  expect(accuracy(await judge(text, [1e16, 1e16], [0]))).toBeGreaterThan(1e-4);
});

test("a Farkas vector is cleaned of noise, but not believed with a leak", async () => {
  const infeasible = await problem("Minimize | x | st | x - y >= 1 | x - y <= 0 | z >= 0");
  expect(provenFarkas(infeasible, vector(4, -4, 1e-9))).toEqual(vector(1, -1, 0));
  expect(provenFarkas(infeasible, vector(1, -0.999999, 0))).toBeUndefined();
  const feasible = await problem("Minimize | x | st | x - y >= 1e-6 | x - 1.000000000001 y <= 0");
  expect(provenFarkas(feasible, vector(1, -1))).toBeUndefined();
});

test("a ray must improve, stay feasible and be flat", async () => {
  const rows = "st | x - y <= 1";
  const open = await problem(`Minimize | - x + 0.5 y | ${rows}`);
  expect(provenRay(open, vector(3, 3))).toEqual(vector(1, 1));
  expect(provenRay(open, vector(1, 0.999))).toBeUndefined();
  expect(provenRay(open, vector(1, 2))).toBeUndefined();
  const curved = await problem(`Minimize | - x + 0.5 y + [ 1e-9 y^2 ] / 2 | ${rows}`);
  expect(provenRay(curved, vector(1, 1))).toBeUndefined();
});

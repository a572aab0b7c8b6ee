import { describe, expect, test } from "vitest";
import { families, transport } from "../../bench/families.js";
import { solve } from "../../src/index.js";
import { Random } from "../support/random.js";
import { list, sparse } from "./planted.js";
import { expectNear, lp, solveAs } from "./support.js";

describe.each([true, false])("with presolve %s", (presolve) => {
  test("answers are round numbers, with duals in the model's own sense", async () => {
    const model = await lp(
      "Maximize | 3 x + 5 y + z | st | x <= 4 | 2 y + 3 z <= 12 | 3 x + 2 y + 2 z <= 18",
    );
    const result = await solveAs("optimal", model, { presolve });
    expect(result.objective).toBe(36);
    expect([...result.x]).toEqual([2, 6, 0]);
    expect([...result.rowValues]).toEqual([2, 12, 18]);
    expect([...result.rowDuals]).toEqual([0, 1.5, 1]);
    expect([...result.reducedCosts]).toEqual([0, 0, -5.5]);
  });

  test("a weakly active bound gives an exact x", async () => {
    const model = await lp("Minimize | -6 x + [ 2 x^2 + 2 x * y + 2 y^2 ] / 2 - 3 y | st | x + y <= 10");
    expect([...(await solveAs("optimal", model, { presolve })).x]).toEqual([3, 0]);
  });

  test("a model with no rows or no columns is solved", async () => {
    const none = { cost: [], colLower: [], colUpper: [], rowLower: [], rowUpper: [], a: [], offset: 7 };
    expect((await solveAs("optimal", sparse(none), { presolve })).objective).toBe(7);
    const box = { ...none, cost: [1, -1], colLower: [2, 2], colUpper: [5, 5] };
    expect([...(await solveAs("optimal", sparse(box), { presolve })).x]).toEqual([2, 5]);
    await solveAs("infeasible", sparse({ ...none, a: [[]], rowLower: [1], rowUpper: [2] }), { presolve });
  });

  test("the rounding of the data is not infeasibility, but a millionth is", async () => {
    const model = (most: string) => lp(`Minimize | x | st | x + w >= 0.1 | y - w >= 0.2 | x + y <= ${most}`);
    await solveAs("optimal", await model("0.3"), { presolve });
    await solveAs("infeasible", await model("0.299999"), { presolve });
  });

  test("a far optimum is not taken for a ray, nor a far feasible set for none", async () => {
    const tilted = await lp("Maximize | x | st | x - y <= 1 | - 0.999999 x + y <= 1");
    expectNear((await solveAs("optimal", tilted, { presolve })).objective, 2e6);
    const distant = await lp("Minimize | x | st | x - y >= 1 | - 0.999999 x + y >= 1");
    expectNear((await solveAs("optimal", distant, { presolve })).objective, 2e6);
  });

  test("idle bounds of 1e15 do no harm", async () => {
    const bounds = "Bounds | -1e15 <= x <= 1e15 | -1e15 <= y <= 1e15";
    const model = await lp(`Minimize | x + 2 y | st | x + y >= 3 | x - y <= 1 | x + 3 y <= 50 | ${bounds}`);
    expect((await solveAs("optimal", model, { presolve })).objective).toBe(4);
  });
});

test("crossed bounds are infeasible, and named", async () => {
  const result = await solve(await lp("Minimize | x | st | x + y >= 1 | Bounds | 3 <= y <= 2"));
  expect(result.status).toBe("infeasible");
  expect(result.warnings.join()).toContain('column "y"');
});

test("a tolerance beyond f64 gives the best iterate and no claim", async () => {
  const model = families.portfolio.generate(60, 1);
  const result = await solve(model, { tolerance: 1e-30 });
  expect(result.status).toBe("inaccurate");
  expectNear(result.objective, (await solve(model)).objective);
});

// The diagonal cannot stand in for dense free columns, which regression has.
test.each(["transport", "flow", "cover", "portfolio"])(
  "matrix-free CG agrees with the factor on %s",
  async (family) => {
    const model = families[family].generate(300, 2);
    const free = await solveAs("optimal", model, { preconditioner: "diagonal", tolerance: 1e-6 });
    expect(free.stats).toMatchObject({ preconditioner: "diagonal", system: { factorNonzeros: 0 } });
    expect(free.stats.cgIterations).toBeGreaterThan(0);
    expectNear(free.objective, (await solveAs("optimal", model)).objective, family, 1e-6);
  },
);

test("many rows over a few dense columns cost no more than the columns do", async () => {
  const random = new Random(1);
  const [rows, cols] = [3000, 6];
  const a = list(rows, () => list(cols, () => random.normal()));
  const free = (sign: number, length: number) => list(length, () => sign * Infinity);
  const bounds = { colLower: free(-1, cols), colUpper: free(1, cols), rowLower: free(-1, rows) };
  const model = sparse({ a, cost: list(cols, (j) => j - 2), ...bounds, rowUpper: list(rows, () => 1) });
  const { stats } = await solveAs("optimal", model);
  expect(stats.system.border).toBe(cols);
  expect(stats.system.factorNonzeros).toBeLessThan(4 * rows * cols);
});

test("the model is left as it was, and the result is plain data", async () => {
  const model = transport(6, 7);
  const before = structuredClone(model);
  const result = await solveAs("optimal", model);
  expect(model).toEqual(before);
  expect(structuredClone(result)).toEqual(result);
});

describe("convexity", () => {
  const boxed = (q: number[][], sense: "minimize" | "maximize" = "minimize") => {
    const all = (value: number) => q.map(() => value);
    return sparse({
      a: [],
      q,
      cost: all(1),
      colLower: all(-1),
      colUpper: all(1),
      rowLower: [],
      rowUpper: [],
      sense,
    });
  };
  const refusal = { code: "non-convex", field: "hessian" };
  const evenly = (off: number) => list(3, (i) => list(3, (j) => (i === j ? 1 : off)));

  test("an indefinite Q is refused though every 2 x 2 minor is positive", async () => {
    await expect(solve(boxed(evenly(-0.5001)))).rejects.toMatchObject(refusal);
    await solveAs("optimal", boxed(evenly(-0.5)));
  });

  test("a small indefinite part is not hidden by a large convex one", async () => {
    const q = [
      [1e9, 0, 0],
      [0, 1e-3, 2e-3],
      [0, 2e-3, 1e-3],
    ];
    await expect(solve(boxed(q))).rejects.toMatchObject(refusal);
  });

  test("a product with no squares is refused", async () => {
    await expect(
      solve(
        boxed([
          [0, 1],
          [1, 0],
        ]),
      ),
    ).rejects.toMatchObject(refusal);
  });

  test("a convex objective cannot be maximised", async () => {
    await expect(solve(boxed([[1]], "maximize"))).rejects.toThrow(/not concave/);
  });

  test.each([
    { digits: 17, warnings: 0 },
    { digits: 7, warnings: 1 },
  ])("a singular Q rounded to $digits digits passes", async ({ digits, warnings }) => {
    const random = new Random(3);
    const root = list(20, () => random.vector(4));
    const entry = (u: Float64Array, v: Float64Array) => u.reduce((sum, value, k) => sum + value * v[k], 0);
    const q = root.map((u) => root.map((v) => Number(entry(u, v).toPrecision(digits))));
    expect((await solveAs("optimal", boxed(q))).warnings).toHaveLength(warnings);
  });
});

test.each([12, 40, 200])("a prohibitive cost forbids an arc among %i sources", async (side) => {
  for (let exponent = 6; exponent <= 30; exponent += side > 100 ? 6 : 1) {
    const model = transport(side, side, exponent);
    const forbidden = (j: number) => j % 7 === 3;
    const colUpper = model.colUpper.map((upper, j) => (forbidden(j) ? 0 : upper));
    const colCost = model.colCost.map((cost, j) => (forbidden(j) ? 10 ** exponent : cost));
    const { objective } = await solveAs("optimal", { ...model, colCost }, {}, `1e${exponent}`);
    expectNear(objective, (await solveAs("optimal", { ...model, colUpper })).objective, `1e${exponent}`);
  }
});

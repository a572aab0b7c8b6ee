import { expect, test } from "vitest";
import { applications } from "../../bench/applications/index.js";
import { checkAnswer } from "../../bench/check.js";
import { createSolver, solve } from "../../src/index.js";
import { addRay, list, plantInfeasible, plantOptimum, sparse } from "../solver/planted.js";
import { expectNear } from "../solver/support.js";
import { Random } from "../support/random.js";

test("pivots alone solve nearly all small QPs, though Q is singular and rows depend on each other", async () => {
  let pivoted = 0;
  for (let seed = 0; seed < 200; seed++) {
    const { dense, objective } = plantOptimum(seed, true);
    const model = sparse(dense);
    const result = await solve(model);
    expect([result.status, checkAnswer(model, result)], `seed ${seed}`).toEqual(["optimal", []]);
    expectNear(result.objective, objective, `seed ${seed}`);
    // A Q of zeros leaves an LP.
    if (result.stats.solvedBy !== "interior") pivoted++;
  }
  expect(pivoted).toBeGreaterThanOrEqual(190);
});

test.each(["dispatch", "markowitz", "control", "svm", "kernel-svm", "isotonic"])(
  "%s gets the optimum of the interior method",
  async (family) => {
    const model = applications[family].generate(60);
    const [result, central] = [await solve(model), await solve(model, { vertex: false })];
    expect(result).toMatchObject({ status: "optimal", iterations: 0, stats: { solvedBy: "active-set" } });
    expect(result.basis).toBeUndefined();
    expect(central.stats).toMatchObject({ solvedBy: "interior", pivots: 0 });
    expect(checkAnswer(model, result)).toEqual([]);
    expectNear(result.objective, central.objective, family);
  },
);

test.each([{ method: "primal-dual" }, { maxIterations: 100 }, { onIteration() {} }])(
  "the interior method solves a small QP under %o",
  async (options) => {
    const { stats } = await solve(applications.markowitz.generate(10), options);
    expect(stats).toMatchObject({ solvedBy: "interior", pivots: 0 });
  },
);

test("a QP with no optimum passes to the interior method for its proof", async () => {
  for (let seed = 0; seed < 15; seed++) {
    const models = {
      infeasible: sparse(plantInfeasible(seed, true)),
      unbounded: sparse(addRay(plantOptimum(seed, true).dense, seed)),
    };
    for (const [status, model] of Object.entries(models)) {
      const result = await solve(model);
      expect([result.status, checkAnswer(model, result)], `seed ${seed}`).toEqual([status, []]);
    }
  }
});

test("any series of changes gives the answers of a fresh interior solve", async () => {
  for (let seed = 0; seed < 12; seed++) {
    const { dense, random } = plantOptimum(seed, true, 20);
    const first = sparse(dense);
    const solver = createSolver(first);
    let model = first;
    for (let move = 0; move < 12; move++) {
      const field = random.pick(["colCost", "colLower", "colUpper", "rowLower", "rowUpper"]);
      const k = random.int(first[field].length);
      const open = field.endsWith("Lower") ? -Infinity : field.endsWith("Upper") ? Infinity : 0;
      const changes = {
        [field]: first[field].with(k, random.pick([open, first[field][k] + random.int(7) - 3])),
      };
      model = { ...model, ...changes };
      const [result, fresh] = [await solver.solve(changes), await solve(model, { vertex: false })];
      const label = `seed ${seed}, move ${move}`;
      expect([result.status, checkAnswer(model, result)], label).toEqual([fresh.status, []]);
      if (result.status === "optimal") expectNear(result.objective, fresh.objective, label);
    }
    solver.dispose();
  }
});

test("a controller's next step starts from the last working set", async () => {
  const model = applications.control.generate(60);
  const solver = createSolver(model);
  const first = await solver.solve();
  const state = model.rowLower.map((value) => 0.98 * value);
  const next = await solver.solve({ rowLower: state, rowUpper: state });
  solver.dispose();
  expect(next.stats.solvedBy).toBe("active-set");
  expect(next.stats.pivots).toBeLessThan(first.stats.pivots / 5);
  expect(checkAnswer({ ...model, rowLower: state, rowUpper: state }, next)).toEqual([]);
});

test.each([3, 8, 13, 42])(
  "a dense Q of order %i is refused just when an eigenvalue is negative",
  async (order) => {
    const random = new Random(order);
    const v = list(order, () => random.uniform(0.5, 1.5));
    const norm = v.reduce((sum, entry) => sum + entry * entry, 0);
    // I - s v vᵀ / |v|² has the least eigenvalue 1 - s, and a positive diagonal.
    const modelAt = (s) => {
      const q = list(order, (i) => list(order, (j) => Number(i === j) - (s * v[i] * v[j]) / norm));
      const box = { colLower: v.map(() => -1), colUpper: v.map(() => 1) };
      return sparse({ a: [], q, cost: v, ...box, rowLower: [], rowUpper: [] });
    };
    expect(await solve(modelAt(1))).toMatchObject({ status: "optimal", warnings: [] });
    await expect(solve(modelAt(1.001))).rejects.toMatchObject({ code: "non-convex" });
  },
);

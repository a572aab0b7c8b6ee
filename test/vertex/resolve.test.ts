import { expect, test } from "vitest";
import { checkAnswer } from "../../bench/check.js";
import { FAMILIES, linearModel, race } from "../../bench/suites/vertex/moves.js";
import { createSolver, solve } from "../../src/index.js";
import { plantOptimum, sparse } from "../solver/planted.js";
import { expectNear } from "../solver/support.js";
import { denseModel, expectVertex } from "./support.js";

test.each(FAMILIES)(
  "small moves of a bound of %s take few pivots, to the answers of highs",
  async (family) => {
    const { wrong, pivots } = await race(linearModel(family, 300), 40);
    expect(wrong).toBe(0);
    expect(pivots).toBeLessThan(200);
  },
);

test("any series of changes gives the answers of a fresh interior solve", async () => {
  const seen = new Set();
  for (let seed = 0; seed < 12; seed++) {
    const { dense, random } = plantOptimum(seed, false, 20);
    const first = sparse(dense);
    const solver = createSolver(first);
    let model = first;
    for (let move = 0; move < 15; move++) {
      const field = random.pick(["colCost", "colLower", "colUpper", "rowLower", "rowUpper"]);
      const k = random.int(first[field].length);
      const open = field.endsWith("Lower") ? -Infinity : field.endsWith("Upper") ? Infinity : 0;
      const moved = Number.isFinite(first[field][k])
        ? first[field][k] + random.int(7) - 3
        : random.int(40) - 20;
      const changes = { [field]: first[field].with(k, random.pick([open, moved, moved])) };
      model = { ...model, ...changes };
      const [result, fresh] = [await solver.solve(changes), await solve(model, { vertex: false })];
      const label = `seed ${seed}, move ${move}`;
      expect([result.status, checkAnswer(model, result)], label).toEqual([fresh.status, []]);
      seen.add(result.status);
      if (result.status !== "optimal") continue;
      expectVertex(model, result, label);
      expectNear(result.objective, fresh.objective, label);
    }
    solver.dispose();
  }
  expect([...seen].sort()).toEqual(["infeasible", "optimal", "unbounded"]);
});

test("the basis outlasts new values in the matrix, and a solve by the interior method", async () => {
  const model = denseModel(40, 60, 1);
  const solver = createSolver(model);
  const first = await solver.solve({}, { maxIterations: 100 });
  const matrixValues = model.matrix.values.map((value, p) => value * (1 + 1e-6 * Math.sin(p)));
  const again = await solver.solve({ matrixValues });
  solver.dispose();
  expectVertex({ ...model, matrix: { ...model.matrix, values: matrixValues } }, again);
  expect([first.stats.solvedBy, again.stats.solvedBy, again.stats.pivots]).toEqual([
    "crossover",
    "simplex",
    0,
  ]);
});

test("large changes go to the interior method, and small ones come back to pivots", async () => {
  const model = linearModel("blending", 2000);
  const solver = createSolver(model);
  const solvedBy = async (changes) => (await solver.solve(changes)).stats.solvedBy;
  const shuffled = (seed) => ({ colCost: model.colCost.map((c, j) => c * Math.sin(seed * (j + 1)) + 10) });
  await solver.solve();
  expect([await solvedBy(shuffled(1)), await solvedBy(shuffled(2))]).toEqual(["crossover", "crossover"]);
  expect([await solvedBy({}), await solvedBy({})].at(-1)).toBe("simplex");
  solver.dispose();
});

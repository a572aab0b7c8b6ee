import { expect, test } from "vitest";
import { Budget } from "../../src/budget.js";
import { eliminationTree } from "../../src/sparse/elimination-tree.js";
import { minimumDegree } from "../../src/sparse/minimum-degree.js";
import { graphOfSystem } from "../../src/system/pattern.js";
import { planSystem } from "../../src/system/plan.js";
import { buildShape, coupledColumns } from "../../src/system/shape.js";
import { denseFactor, expectValidSymbolic, randomSystem, times } from "./support.js";

test("the supernodes of a plan cover the factor that dense elimination finds", async () => {
  for (let seed = 0; seed < 300; seed++) {
    const { a, hessian } = randomSystem(seed);
    const { shape, symbolic } = await planSystem(a, hessian, false, new Budget());
    expectValidSymbolic(shape, symbolic);
  }
});

test.each(["degree", "mean-fill"])(
  "parents and column counts are exact after ordering by %s",
  async (score) => {
    for (let seed = 0; seed < 150; seed++) {
      const { a, hessian } = randomSystem(seed);
      const budget = new Budget();
      const shape = buildShape(a, hessian, coupledColumns(hessian));
      const graph = await graphOfSystem(shape, Infinity, budget);
      const order = await minimumDegree(graph, score, budget);
      expect([...order].sort((p, q) => p - q)).toEqual(times(shape.size, (k) => k));
      const tree = await eliminationTree(graph, order, budget);
      const factor = denseFactor(shape, tree.order);
      expect([...tree.counts]).toEqual(factor.map((rows) => rows.length));
      expect([...tree.parent]).toEqual(factor.map((rows) => rows[1] ?? -1));
      expect(tree.nonzeros).toBe(denseFactor(shape, order).flat().length);
    }
  },
);

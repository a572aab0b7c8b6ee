import { describe, test } from "vitest";
import { Random } from "../support/random.js";
import { addRay, beside, DISGUISES, list, plantInfeasible, plantOptimum, sparse } from "./planted.js";
import { expectNear, solveAs } from "./support.js";

const SEEDS = list(30, (seed) => seed);

describe.each([
  { kind: "LP", quadratic: false, presolve: true },
  { kind: "LP", quadratic: false, presolve: false },
  { kind: "QP", quadratic: true, presolve: true },
  { kind: "QP", quadratic: true, presolve: false },
])("a planted $kind, presolve $presolve", ({ quadratic, presolve }) => {
  const unbounded = (seed: number) => addRay(plantOptimum(seed, quadratic).dense, seed);

  test("reaches its optimum", async () => {
    for (const seed of SEEDS) {
      const { dense, objective } = plantOptimum(seed, quadratic);
      const result = await solveAs("optimal", sparse(dense), { presolve }, `seed ${seed}`);
      expectNear(result.objective, objective, `seed ${seed}`);
    }
  });

  test("reaches the negated optimum when its negation is maximised", async () => {
    const negated = (values: number[]) => values.map((value) => -value);
    for (const seed of SEEDS.slice(0, 10)) {
      const { dense, objective } = plantOptimum(seed, quadratic);
      const flipped = { cost: negated(dense.cost), q: dense.q?.map(negated), offset: -dense.offset! };
      const model = sparse({ ...dense, ...flipped, sense: "maximize" });
      expectNear((await solveAs("optimal", model, { presolve }, `seed ${seed}`)).objective, -objective);
    }
  });

  test.each(Object.keys(DISGUISES))("keeps its optimum after %s", async (disguise) => {
    for (const seed of SEEDS.slice(0, 15)) {
      const { dense, objective, random } = plantOptimum(100 + seed, quadratic);
      const model = sparse(DISGUISES[disguise](dense, random));
      const result = await solveAs("optimal", model, { presolve }, `seed ${seed}`);
      expectNear(result.objective, objective, `seed ${seed}`);
    }
  });

  // Seeds 6, 66, 99 and 113 have no interior and free columns in dependent rows.
  test("is proved infeasible, however it is scaled", async () => {
    for (const seed of [...SEEDS, 113]) {
      const dense = plantInfeasible(seed, quadratic);
      const model = sparse(seed % 4 === 3 ? DISGUISES.rescaling(dense, new Random(seed)) : dense);
      await solveAs("infeasible", model, { presolve }, `seed ${seed}`);
    }
  });

  test("is proved unbounded", async () => {
    for (const seed of [...SEEDS, 66, 99]) {
      await solveAs("unbounded", sparse(unbounded(seed)), { presolve }, `seed ${seed}`);
    }
  });

  test("is infeasible when it also has an improving ray", async () => {
    for (const seed of SEEDS.slice(0, 10)) {
      const model = sparse(beside(unbounded(200 + seed), plantInfeasible(seed, quadratic)));
      await solveAs("infeasible", model, { presolve }, `seed ${seed}`);
    }
  });
});

import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { checkAnswer } from "../../bench/check.js";
import { families, transport } from "../../bench/families.js";
import { createSolver, solve } from "../../src/index.js";
import { Random } from "../support/random.js";
import { expectNear, lp } from "./support.js";

test.each(Object.keys(families))("a re-solve of %s takes fewer steps to the same optimum", async (family) => {
  const model = families[family].generate(1500, 1);
  const random = new Random(5);
  const solver = createSolver(model, { vertex: false });
  const first = await solver.solve();
  const changed = {
    ...model,
    colCost: Float64Array.from(model.colCost, (c) => c * random.uniform(0.99, 1.01)),
  };
  const again = await solver.solve({ colCost: changed.colCost });
  solver.dispose();
  expect(again.status).toBe("optimal");
  expect(checkAnswer(changed, again)).toEqual([]);
  expectNear(again.objective, (await solve(changed)).objective);
  expect(again.iterations).toBeLessThan(first.iterations);
});

test("changes last, and may alter which bounds exist, or whether there is an optimum", async () => {
  const solver = createSolver(await lp("Maximize | 3 x + 2 y | st | x + y <= 4 | x + 3 y <= 6"));
  const outcome = async (changes) => {
    const { status, objective } = await solver.solve(changes);
    return status === "optimal" ? objective : status;
  };
  expect(await outcome({})).toBe(12);
  expect(await outcome({ colUpper: [3, Infinity] })).toBe(11);
  expect(await outcome({ colCost: [1, 6] })).toBe(12);
  expect(await outcome({ rowLower: [4, -Infinity] })).toBe(9);
  expect(await outcome({ rowUpper: [4, 5] })).toBe("infeasible");
  expect(await outcome({ rowUpper: [Infinity, Infinity] })).toBe("unbounded");
  expect(await outcome({ colLower: [3, 2], colUpper: [3, 2] })).toBe(15);
  solver.dispose();
});

test("a refused change leaves the model as it was, and so does writing to the caller's arrays", async () => {
  const model = transport(4, 5);
  const solver = createSolver(model);
  const { objective } = await solve(model);
  const free = new Float64Array(model.numCols);
  await expect(solver.solve({ colCost: free, rowUpper: [1] })).rejects.toMatchObject({ field: "rowUpper" });
  await expect(solver.solve({ cost: free })).rejects.toMatchObject({ code: "invalid-model" });
  await expect(solver.solve({ colCost: free }, { method: "dikin" })).rejects.toMatchObject({
    field: "method",
  });
  model.colCost.fill(0);
  model.matrix.values.fill(0);
  expectNear((await solver.solve()).objective, objective);
  solver.dispose();
});

test("overlapping calls each get their own answer, and an aborted one spoils none", async () => {
  const model = transport(8, 9);
  const { objective } = await solve(model);
  const solver = createSolver(model);
  const scaled = (factor) => ({ colCost: Float64Array.from(model.colCost, (c) => c * factor) });
  const controller = new AbortController();
  const aborted = { signal: controller.signal, onIteration: () => controller.abort("stop") };
  const calls = [solver.solve(scaled(2)), solver.solve(scaled(50), aborted), solver.solve(scaled(3))];
  const [double, stopped, triple] = await Promise.allSettled(calls);
  expectNear(double.value.objective, 2 * objective);
  expect(stopped.reason).toBe("stop");
  expectNear(triple.value.objective, 3 * objective);
  solver.dispose();
});

test("dispose rejects the running solve and all later ones", async () => {
  const solver = createSolver(transport(8, 9));
  const running = solver.solve({}, { onIteration: () => solver.dispose() });
  await expect(running).rejects.toMatchObject({ code: "disposed" });
  await expect(solver.solve()).rejects.toMatchObject({ code: "disposed" });
});

test("1,000 solves leave the heap flat", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const model = transport(10, 12);
  const solver = createSolver(model);
  const heapAfter = async (pairs: number) => {
    for (let k = 0; k < pairs; k++) await Promise.all([solve(model), solver.solve()]);
    // The second collection finishes freeing the array buffers that the first one found.
    collect();
    collect();
    const { heapUsed, external } = process.memoryUsage();
    return heapUsed + external;
  };
  const warm = await heapAfter(300);
  // One kept result for each solve would be 4 MB.
  expect((await heapAfter(500)) - warm).toBeLessThan(1e6);
  solver.dispose();
});

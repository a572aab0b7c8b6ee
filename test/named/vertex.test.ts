import { expect, test } from "vitest";
import { createNamedSolver, solveNamed } from "../../src/index.js";

const workshop = {
  sense: "maximize",
  variables: { chairs: {}, tables: {}, stools: {} },
  objective: { chairs: 30, tables: 50, stools: 10 },
  constraints: {
    wood: { terms: { chairs: 1, tables: 3, stools: 1 }, max: 90 },
    hours: { terms: { chairs: 2, tables: 1, stools: 1 }, max: 80 },
    order: { terms: { chairs: 1 }, min: 5 },
  },
};
const overbooked = { ...workshop, variables: { ...workshop.variables, chairs: { max: 4 } } };
const between = (min, max) => ({ min: expect.closeTo(min), max: expect.closeTo(max) });

test("the basis and the ranges come by name", async () => {
  const { basis, ranging } = await solveNamed(workshop, { ranging: true });
  expect(basis).toEqual({
    variables: { chairs: "basic", tables: "basic", stools: "min" },
    constraints: { wood: "max", hours: "max", order: "basic" },
  });
  expect(ranging.costs).toEqual({
    chairs: between(50 / 3, 100),
    tables: between(15, 90),
    stools: between(-Infinity, 22),
  });
  expect(ranging.bounds).toEqual({
    wood: between(40, 215),
    hours: between(115 / 3, 180),
    order: between(-Infinity, 30),
  });
  expect(await solveNamed(workshop, { vertex: false })).not.toHaveProperty("basis");
});

test("a small infeasible model names its conflict, unless told not to", async () => {
  const conflict = { constraints: ["order"], min: [], max: ["chairs"], minimal: true };
  expect((await solveNamed(overbooked)).conflict).toEqual(conflict);
  expect(await solveNamed(overbooked, { conflict: false })).not.toHaveProperty("conflict");
  expect(await solveNamed(workshop, { conflict: true })).not.toHaveProperty("conflict");
  await expect(solveNamed(workshop, { conflict: "yes" })).rejects.toMatchObject({ field: "conflict" });
});

test("crossed bounds and relaxed integers have conflicts too", async () => {
  const { conflict } = await solveNamed(
    { variables: { x: { min: 2, max: 1, integer: true } } },
    { relaxIntegers: true },
  );
  expect(conflict).toEqual({ constraints: [], min: ["x"], max: ["x"], minimal: true });
});

test("a solver's conflicts and ranges are those of the changed model", async () => {
  const solver = createNamedSolver(workshop, { ranging: true });
  const clash = await solver.solve({ constraints: { order: { min: 50 } } });
  expect(clash.conflict).toMatchObject({ constraints: ["hours", "order"], min: ["tables", "stools"] });
  const mended = await solver.solve({ constraints: { hours: { max: 105 } } });
  solver.dispose();
  expect([mended.conflict, mended.basis.constraints.order]).toEqual([undefined, "min"]);
  expect(mended.ranging.bounds.hours).toEqual(between(100, 340 / 3));
});

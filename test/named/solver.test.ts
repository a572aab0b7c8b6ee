import { expect, test } from "vitest";
import { createNamedSolver, solveNamed } from "../../src/index.js";
import { Random } from "../support/random.js";

const workshop = {
  sense: "maximize",
  variables: { chairs: {}, tables: { max: 100 } },
  objective: { chairs: 30, tables: 50 },
  constraints: {
    wood: { terms: { chairs: 1, tables: 3 }, max: 90 },
    hours: { terms: { chairs: 2, tables: 1 }, max: 80 },
  },
};

function merge(model, changes) {
  if (typeof changes !== "object") return changes;
  return {
    ...model,
    ...Object.fromEntries(Object.entries(changes).map(([key, part]) => [key, merge(model?.[key], part)])),
  };
}

test("a run of overlapping changes gives the answers of the changed models", async () => {
  const random = new Random(8);
  const names = ["a", "b", "c", "d"];
  let model = {
    variables: Object.fromEntries(names.map((name) => [name, { min: -1, max: 5 }])),
    constraints: {
      p: { terms: { a: 1 }, min: 1 },
      q: { terms: { b: 1, c: 0 }, max: 2 },
      r: { terms: {}, max: 4 },
    },
  };
  const solver = createNamedSolver(model);
  const turns = Array.from({ length: 80 }, (_, k) => {
    const [name, row, amount] = [random.pick(names), random.pick(["p", "q", "r"]), random.int(7) - 2];
    const changes = random.pick([
      { variables: { [name]: { max: amount + 2 } } },
      { objective: { [name]: amount } },
      { constraints: { [row]: row === "p" ? { min: amount } : { max: amount } } },
      { constraints: { [row]: { terms: { [name]: amount } } } },
      k < 40 ? {} : { quadratic: { [name]: { [name]: Math.max(amount, 0) } } },
    ]);
    return Promise.all([solver.solve(changes), solveNamed((model = merge(model, changes)))]);
  });
  const pairs = await Promise.all(turns).finally(solver.dispose);
  const outcome = ({ status, objective }, wrap = Number) => (status === "optimal" ? wrap(objective) : status);
  expect(pairs.map(([again]) => outcome(again))).toEqual(
    pairs.map(([, fresh]) => outcome(fresh, (value) => expect.closeTo(value, 5))),
  );
  expect(new Set(pairs.map(([, fresh]) => outcome(fresh))).size).toBeGreaterThan(15);
});

test("a product is one coefficient, whichever variable is named first", async () => {
  const solver = createNamedSolver({
    variables: { x: { min: 1 }, y: { min: 1 } },
    quadratic: { x: { x: 2, y: 1 }, y: { y: 2 } },
  });
  expect((await solver.solve({ quadratic: { y: { x: 3 } } })).objective).toBeCloseTo(7);
  solver.dispose();
});

test("equal sets both bounds, and changes outlast an abort", async () => {
  const solver = createNamedSolver(workshop);
  const aborted = solver.solve({ constraints: { wood: { equal: 30 } } }, { signal: AbortSignal.abort("no") });
  await expect(aborted).rejects.toBe("no");
  expect((await solver.solve({ objective: { chairs: -1, tables: -1 } })).values.tables).toBeCloseTo(10);
  solver.dispose();
  await expect(solver.solve({ quadratic: { chairs: { chairs: -1 } } })).rejects.toMatchObject({
    code: "disposed",
  });
});

test.each([
  [{ variables: { chiars: { max: 1 } } }, "variables.chiars"],
  [{ variables: { chairs: { integer: true } } }, "variables.chairs.integer"],
  [{ constraints: { steel: { max: 1 } } }, "constraints.steel"],
  [{ constraints: { wood: { max: NaN } } }, "constraints.wood.max"],
  [{ constraints: { wood: { max: 1, equal: 1 } } }, "constraints.wood"],
  [{ constraints: { wood: { terms: { chiars: 1 } } } }, "constraints.wood.terms.chiars"],
  [{ colCost: [1, 2] }, "changes.colCost"],
])("%j is refused, and changes nothing", async (changes, field) => {
  const solver = createNamedSolver(workshop);
  await expect(solver.solve({ objective: { chairs: 0 }, ...changes })).rejects.toMatchObject({ field });
  expect((await solver.solve()).objective).toBeCloseTo(1900);
  solver.dispose();
});

test("a result with no optimum cannot be taken for one", async () => {
  const last = ({ warnings }) => warnings.at(-1);
  const infeasible = await solveNamed(merge(workshop, { variables: { chairs: { min: 50 } } }));
  expect(infeasible).toMatchObject({
    status: "infeasible",
    objective: NaN,
    values: { chairs: NaN },
    duals: { wood: NaN },
  });
  const unbounded = await solveNamed({ ...workshop, constraints: {} });
  expect(unbounded).toMatchObject({
    status: "unbounded",
    objective: Infinity,
    reducedCosts: { chairs: NaN },
  });
  expect(unbounded.values.chairs).toBeGreaterThanOrEqual(0);
  const stopped = await solveNamed(workshop, { maxIterations: 0, presolve: false, method: "primal-dual" });
  expect(Number.isFinite(stopped.values.chairs)).toBe(true);
  expect([infeasible, unbounded, stopped].map(last)).toEqual(
    Array(3).fill(expect.stringMatching(/^Not an answer/)),
  );
  expect((await solveNamed(workshop)).warnings).toEqual([]);
});

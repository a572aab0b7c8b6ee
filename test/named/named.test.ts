import { expect, test } from "vitest";
import { solveNamed, toModel } from "../../src/index.js";
import { outline } from "../formats/helpers.js";

const INF = Infinity;
const near = (record) =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, expect.closeTo(value, 6)]));

const workshop = {
  sense: "maximize",
  variables: { chairs: {}, tables: { max: 100 } },
  objective: { chairs: 30, tables: 50 },
  constraints: {
    wood: { terms: { chairs: 1, tables: 3 }, max: 90 },
    hours: { terms: { chairs: 2, tables: 1 }, max: 80 },
    demand: { terms: { chairs: 1 }, min: 5 },
  },
};

test("every field reaches the matrix form", () => {
  const model = toModel({
    variables: { x: { min: -INF }, y: { min: 1, max: 1e20, integer: true } },
    objective: { y: 2, x: undefined },
    quadratic: { x: { x: 3, y: 1 }, y: { x: 0.5 } },
    offset: 4,
    constraints: { band: { terms: { y: -1, x: 2 }, min: 1, max: 2 }, fixed: { terms: {}, equal: 0 } },
  });
  expect(outline(model)).toEqual({
    sense: "minimize",
    offset: 4,
    cost: [0, 2],
    columns: { x: [-INF, INF], y: [1, INF] },
    rows: { band: [1, 2], fixed: [0, 0] },
    matrix: [
      [2, -1],
      [0, 0],
    ],
    hessian: [
      [6, 0],
      [1.5, 0],
    ],
    integers: ["y"],
    warnings: [],
  });
});

test("values and duals come back by name", async () => {
  expect(await solveNamed(workshop)).toMatchObject({
    status: "optimal",
    objective: expect.closeTo(1900, 4),
    values: near({ chairs: 30, tables: 20 }),
    reducedCosts: near({ chairs: 0, tables: 0 }),
    rowValues: near({ wood: 90, hours: 80, demand: 30 }),
    duals: near({ wood: 14, hours: 8, demand: 0 }),
  });
});

test("a quadratic objective counts as written", async () => {
  // (x - 1)² + (x - y)² + (y - 4)²
  const result = await solveNamed({
    variables: { x: {}, y: {} },
    objective: { x: -2, y: -8 },
    quadratic: { x: { x: 2, y: -2 }, y: { y: 2 } },
    offset: 17,
  });
  expect(result).toMatchObject({ objective: expect.closeTo(3, 6), values: near({ x: 2, y: 3 }) });
});

test("certificates come back by name", async () => {
  const demand = { terms: { chairs: 1 }, min: 50 };
  const { farkas } = await solveNamed({
    ...workshop,
    constraints: { hours: workshop.constraints.hours, demand },
  });
  expect([Math.sign(farkas.hours), Math.sign(farkas.demand)]).toEqual([-1, 1]);
  const { ray } = await solveNamed({ ...workshop, constraints: { demand } });
  expect(ray.chairs).toBeGreaterThan(0);
});

test("a start is given by name", async () => {
  const options = { method: "dikin", presolve: false, maxIterations: 0 };
  const { values } = await solveNamed(workshop, { ...options, start: { tables: 2, chairs: 7 } });
  expect(values).toEqual(near({ chairs: 7, tables: 2 }));
  await expect(solveNamed(workshop, { start: { chairs: 7 } })).rejects.toThrow("start.tables is missing");
});

test("__proto__ and constructor are ordinary names", async () => {
  const { values, duals } = await solveNamed(
    JSON.parse(`{
      "variables": { "__proto__": {}, "constructor": { "min": 1 } },
      "objective": { "__proto__": 2, "constructor": 3 },
      "constraints": { "__proto__": { "terms": { "__proto__": 1, "constructor": 1 }, "min": 5 } }
    }`),
  );
  expect(Object.entries(values)).toEqual([
    ["__proto__", expect.closeTo(4, 6)],
    ["constructor", expect.closeTo(1, 6)],
  ]);
  expect(Object.entries(duals)).toEqual([["__proto__", expect.closeTo(2, 6)]]);
});

const row = (constraint) => ({ constraints: { c: constraint } });

test.each([
  [{ constraint: {} }, "constraint"],
  [{ sense: "max" }, "sense"],
  [{ offset: "1" }, "offset"],
  [{ variables: undefined }, "variables"],
  [{ variables: new Map([["chairs", {}]]) }, "variables"],
  [{ variables: { __proto__: { min: 1 } } }, "variables"],
  [{ variables: { chairs: { maximum: 3 } } }, "variables.chairs.maximum"],
  [{ variables: { chairs: { min: NaN } } }, "variables.chairs.min"],
  [{ variables: { chairs: { integer: "yes" } } }, "variables.chairs.integer"],
  [{ objective: { chair: 1 } }, "objective.chair"],
  [{ objective: { toString: 1 } }, "objective.toString"],
  [{ objective: { chairs: INF } }, "objective.chairs"],
  [{ quadratic: { chairs: { "oak tables": 1 } } }, 'quadratic.chairs["oak tables"]'],
  [row({ terms: { chair: 1 }, max: 1 }), "constraints.c.terms.chair"],
  [row({ terms: {}, equals: 1 }), "constraints.c.equals"],
  [row({ max: 1 }), "constraints.c.terms"],
  [row({ terms: {} }), "constraints.c"],
  [row({ terms: {}, equal: 1, max: 2 }), "constraints.c"],
  [row({ terms: {}, equal: INF }), "constraints.c.equal"],
])("refuses %j at %s", (change, field) => {
  expect(() => toModel({ ...workshop, ...change })).toThrow(
    expect.objectContaining({ code: "invalid-model", field }),
  );
});

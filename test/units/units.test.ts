import { describe, expect, it } from "vitest";
import { checkAnswer } from "../../bench/check.js";
import { solve } from "../../src/index.js";
import { addRay, list, plantInfeasible, plantOptimum, sparse } from "../solver/planted.js";
import { CHANGES, changeUnits } from "../../bench/units.js";

const SEEDS = list(8, (k) => k + 1);

describe.each(Object.keys(CHANGES))("with %s", (change) => {
  /** The answer in the first units, where the independent check must accept it. */
  async function answer(dense, seed, options = {}) {
    const model = sparse(dense);
    const changed = changeUnits(model, change, seed);
    const mapped = changed.back(await solve(changed.model, options));
    expect(checkAnswer(model, mapped, 1e-7), `seed ${seed}`).toEqual([]);
    return mapped;
  }

  it.each([
    ["an LP", false, {}],
    ["an LP by the interior method alone", false, { method: "primal-dual", vertex: false, presolve: false }],
    ["a QP", true, {}],
  ])("%s keeps its optimum", async (_, quadratic, options) => {
    for (const seed of SEEDS) {
      const { dense, objective } = plantOptimum(seed, quadratic);
      const found = await answer(dense, seed, options);
      expect(found.status, `seed ${seed}`).toBe("optimal");
      expect(Math.abs(found.objective - objective)).toBeLessThan(1e-7 * (1 + Math.abs(objective)));
    }
  });

  it("an infeasible model stays so", async () => {
    for (const seed of SEEDS)
      expect((await answer(plantInfeasible(seed, seed % 2 === 0), seed)).status).toBe("infeasible");
  });

  it("an unbounded model stays so", async () => {
    const statuses = [];
    for (const seed of SEEDS)
      statuses.push((await answer(addRay(plantOptimum(seed).dense, seed), seed)).status);
    // A ray's rounding must be of no use to any dual below 1e7, which a slope of 1e-10 cannot always show.
    const unproved = statuses.filter((status) => status !== "unbounded");
    expect(change === "tiny costs" ? [[], ["inaccurate"]] : [[]]).toContainEqual(unproved);
  });
});

describe.each([{}, { method: "primal-dual", presolve: false }])(
  "one faint number beside ordinary ones, with %o",
  (options) => {
    const base = { colLower: [0, 0, 0], colUpper: [Infinity, Infinity, Infinity] };

    it.each([1e-7, 1e-9, 1e-11, 1e-12])("a cost of -%d along a ray is unbounded", async (faint) => {
      const rows = {
        a: [
          [1, -1, -1],
          [-1, 1, 2],
        ],
        rowLower: [-Infinity, 1],
        rowUpper: [3, Infinity],
      };
      expect((await solve(sparse({ ...base, ...rows, cost: [-faint, 0, 2] }), options)).status).toBe(
        "unbounded",
      );
    });

    it.each([1e-7, 1e-9, 1e-11])(
      "costs of %d beside an unused penalty are still minimised",
      async (faint) => {
        const rows = {
          a: [
            [1, 1, 1],
            [1, 2, 0],
          ],
          rowLower: [10, -Infinity],
          rowUpper: [Infinity, 16],
        };
        const { status, x } = await solve(sparse({ ...base, ...rows, cost: [3 * faint, faint, 1] }), options);
        expect(status).toBe("optimal");
        [4, 6, 0].forEach((value, j) => expect(x[j]).toBeCloseTo(value, 3));
      },
    );

    it.each([1e-8, 1e-10])("a demand of %d with no supply is infeasible", async (faint) => {
      const rows = {
        a: [
          [1, 1, -1],
          [1, 1, 1],
          [1, -1, 1],
        ],
        rowLower: [faint, -Infinity, -Infinity],
        rowUpper: [Infinity, 0, 5],
      };
      expect((await solve(sparse({ ...base, ...rows, cost: [1, 2, 3] }), options)).status).toBe("infeasible");
    });
  },
);

it.each(["primal-dual", "long-step", "dikin"])(
  "%s is not put off by costs that are only rounding",
  async (method) => {
    const a = [
      [1, 2, 3],
      [-1, 1, 2],
      [2, -1, 1],
    ];
    const bounds = {
      colLower: [0, 0, 0],
      colUpper: [9, 9, 9],
      rowLower: list(3, () => -Infinity),
      rowUpper: [10, 4, 5],
    };
    const model = sparse({ a, ...bounds, cost: [Math.cos(Math.PI / 2), -2.3e-17, -1] });
    const { status, objective } = await solve(model, {
      method,
      start: [1, 1, 1],
      presolve: false,
      vertex: false,
    });
    expect(status).toBe("optimal");
    expect(objective).toBeCloseTo(-2.6, 7);
  },
);

it("finds a ray beside a cost of 1e20", async () => {
  const a = [
    [-1, -1, 5, 2, 0, 1],
    [1, 1, -1, 5, 0, -2],
  ];
  const bounds = {
    colLower: list(6, () => 0),
    colUpper: list(6, () => Infinity),
    rowLower: [2, 5],
    rowUpper: [Infinity, Infinity],
  };
  expect((await solve(sparse({ a, ...bounds, cost: [1, -2, -1, 3, 5, 1e20] }))).status).toBe("unbounded");
});

it("minimises tiny costs beside an ordinary constant", async () => {
  const { dense, objective } = plantOptimum(3);
  const model = sparse({ ...dense, cost: dense.cost.map((c) => c * 2 ** -34), offset: 7 });
  const { status, x } = await solve(model, { vertex: false });
  expect(status).toBe("optimal");
  expect(dense.cost.reduce((sum, c, j) => sum + c * x[j], dense.offset)).toBeCloseTo(objective, 5);
});

it("sees a concave variable in any units", async () => {
  const bounds = { colLower: [-1e-6, -1e3], colUpper: [1e-6, 1e3], rowLower: [-1], rowUpper: [1] };
  const model = sparse({
    a: [[1e6, 1e-3]],
    q: [
      [1e12, 0],
      [0, -1e-6],
    ],
    cost: [0, 0],
    ...bounds,
  });
  await expect(solve(model)).rejects.toMatchObject({ code: "non-convex" });
});

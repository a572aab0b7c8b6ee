/** Each reduction's pattern is planted in a dense problem that presolve cannot otherwise shrink. */
import { describe, expect, it } from "vitest";
import { Random } from "../support/random.js";
import { Draft, objective, oracle, reduce, worstError } from "./support.js";

const ROWS = 6;
const COLUMNS = 9;
const SEEDS = 8;

const coefficient = (random) => random.pick([-1, 1]) * random.uniform(0.5, 2);
const dense = (random, count) =>
  Object.fromEntries(Array.from({ length: count }, (_, k) => [k, coefficient(random)]));
const scaled = (entries, factor) =>
  Object.fromEntries(Object.entries(entries).map(([k, a]) => [k, factor * a]));

function core(random) {
  const draft = new Draft();
  for (let j = 0; j < COLUMNS; j++) draft.column(coefficient(random), -2, 3, random.uniform(0, 1));
  for (let i = 0; i < ROWS; i++) draft.row(dense(random, COLUMNS), i % 3 ? 0.3 : 0, i % 3 ? 0.4 : 0);
  return draft;
}

/** Each adds its pattern and returns how many rows and columns should be left beyond the core's. */
const patterns = {
  "empty row": (draft) => void draft.row({}, 1, 0),
  "singleton row": (draft, random) =>
    void draft.row({ [random.int(COLUMNS)]: coefficient(random) }, 0.1, 0.1),
  "singleton equation": (draft, random) => {
    draft.row({ 4: coefficient(random) }, 0, 0);
    return [0, -1];
  },
  "redundant row": (draft, random) => void draft.row(dense(random, COLUMNS), 100, 100),
  "row that the bounds from another row make redundant": (draft, random) => {
    const add = () => draft.column(-1, 0, Infinity, 0, dense(random, ROWS));
    const [j, k] = [add(), add()];
    draft.row({ [j]: 1, [k]: 2 }, Infinity, 1);
    draft.row({ [j]: 3, [k]: 1, 0: 1 }, Infinity, 7);
    return [1, 2];
  },
  "forcing row": (draft, random) => {
    const up = draft.column(coefficient(random), 1, 4, 1, dense(random, ROWS));
    const down = draft.column(coefficient(random), -Infinity, 2, 2, dense(random, ROWS));
    const sign = random.pick([-1, 1]);
    draft.row({ [up]: 3 * sign, [down]: -0.7 * sign }, sign > 0 ? 5 : 0, sign > 0 ? 0 : 5);
  },
  "parallel rows": (draft, random) => {
    draft.row(scaled(draft.rows[1].entries, coefficient(random)), 0.1, Infinity);
    draft.row(scaled(draft.rows[2].entries, coefficient(random)), 0.05, 0.05);
    draft.row(scaled(draft.rows[3].entries, coefficient(random)), 0, 0);
  },
  "fixed column": (draft, random) =>
    void draft.column(coefficient(random), 0.7, 0.7, 0.7, dense(random, ROWS)),
  "empty column": (draft, random) => void draft.column(random.pick([-1, 0, 1]), -1, 2),
  "dominated column": (draft, random) => {
    const i = draft.row(dense(random, COLUMNS), Infinity, 0.1);
    draft.column(1, -1, Infinity, -1, { [i]: 2 });
    return [1, 0];
  },
  "column that satisfies its rows at no cost": (draft, random) => {
    const i = draft.row(dense(random, COLUMNS), Infinity, 0.1);
    const k = draft.row(dense(random, COLUMNS), 0.1, Infinity);
    draft.column(0, -3, Infinity, 0, { [i]: -2, [k]: 0.5 });
  },
  "column dominated by a bound on a dual": (draft, random) => {
    const i = draft.row(dense(random, COLUMNS), 0, Infinity);
    const k = draft.row(dense(random, COLUMNS), 0, Infinity);
    draft.column(0.2, 0, Infinity, 0, { [i]: 1 });
    draft.column(0.3, 0, Infinity, 0, { [k]: 1 });
    draft.column(0.6, 0, 7, 0, { [i]: 1, [k]: 1 });
    return [2, 2];
  },
  "free singleton in an equation": (draft, random) => {
    const i = draft.row(dense(random, COLUMNS), 0, 0);
    draft.column(coefficient(random), -Infinity, Infinity, 0, { [i]: coefficient(random) });
  },
  "implied free singleton in a range": (draft, random) => {
    const i = draft.row(dense(random, COLUMNS), 1, 2);
    draft.column(coefficient(random), -200, 200, 0, { [i]: coefficient(random) });
  },
  "slack in an equation": (draft, random) =>
    void draft.column(coefficient(random), 0, 0.5, 0.2, { 0: coefficient(random) }),
  "singleton that makes its row an equation": (draft, random) =>
    void draft.column(-1, 0, Infinity, 0, { 1: coefficient(random) }),
  "slack without cost in a range": (draft, random) =>
    void draft.column(0, 0, 0.5, 0.2, { 1: coefficient(random) }),
  "doubleton equation": (draft, random) => {
    const j = draft.column(coefficient(random), -0.2, 0.3, 0, dense(random, ROWS));
    draft.row({ [j]: coefficient(random), 2: coefficient(random) }, 0, 0);
  },
  "implied free column": (draft, random) => {
    const j = draft.column(coefficient(random), -50, 50, 0, { 1: coefficient(random) });
    draft.row({ ...dense(random, 4), [j]: coefficient(random) }, 0, 0);
  },
  "parallel columns": (draft, random) => {
    const ratio = coefficient(random);
    draft.column(ratio * draft.columns[8].cost, -0.5, 1, 0, draft.entriesOf(8, ratio));
  },
  "free variable split in two": (draft, random) => {
    const j = draft.column(coefficient(random), 0, Infinity, 0, dense(random, ROWS));
    draft.column(-draft.columns[j].cost, 0, Infinity, 0, draft.entriesOf(j, -1));
    return [0, 1];
  },
  "dearer parallel column": (draft, random) => {
    const j = draft.column(-1, 0, Infinity, 0, dense(random, ROWS));
    draft.column(-1.5, 0, 4, 0, draft.entriesOf(j, 2));
    return [0, 1];
  },
};

async function expectRoundTrips(plant, quadratic) {
  let checked = 0;
  for (let seed = 1; seed <= SEEDS; seed++) {
    const random = new Random(seed);
    const draft = core(random);
    if (quadratic) draft.squares.push(dense(random, 6), dense(random, 3));
    const [extraRows, extraColumns] = plant(draft, random) ?? [0, 0];
    const problem = draft.problem();
    const reduction = await reduce(problem);
    expect(problem).toEqual(draft.problem());
    expect(reduction.problem.matrix.numRows).toBeLessThanOrEqual(ROWS + extraRows);
    expect(reduction.problem.matrix.numCols).toBeLessThanOrEqual(COLUMNS + extraColumns);
    const reduced = oracle(reduction.problem, !quadratic && seed % 2 === 0);
    // The active-set method of HiGHS gives up on a few semidefinite problems.
    if (quadratic && reduced.status !== "optimal") continue;
    const restored = reduction.restore(reduced);
    expect(worstError(problem, restored)).toBeLessThan(1e-11 + 10 * worstError(reduction.problem, reduced));
    expect(objective(problem, restored.x)).toBeCloseTo(objective(reduction.problem, reduced.x), 8);
    expect(reduction.restore(reduced)).toEqual(restored);
    checked++;
  }
  expect(checked).toBeGreaterThan(SEEDS / 2);
}

describe.each([
  ["a linear program", false],
  ["a quadratic program", true],
])("in %s", (_, quadratic) => {
  it.each(Object.keys(patterns))("%s", (name) => expectRoundTrips(patterns[name], quadratic));
});

it("fixes a column that Q couples to others, and solves one that stands alone", () =>
  expectRoundTrips((draft, random) => {
    const pinned = draft.column(coefficient(random), -5, 5, 0.6, dense(random, ROWS));
    draft.row({ [pinned]: 2 }, 0, 0);
    draft.squares.push(dense(random, COLUMNS + 1), { [draft.column(coefficient(random), -1, 1)]: 1.1 });
  }, true));

it("returns the problem itself when nothing applies", async () => {
  const problem = core(new Random(1)).problem();
  const reduction = await reduce(problem);
  expect(reduction.problem).toBe(problem);
  expect(worstError(problem, reduction.restore(oracle(problem)))).toBeLessThan(1e-10);
});

it("restores a substituted column exactly at its bound", async () => {
  for (let seed = 1; seed <= 50; seed++) {
    const random = new Random(seed);
    const draft = new Draft();
    const [lower, upper] = [random.uniform(0, 1), random.uniform(2, 3)];
    draft.column(1, lower, upper, 1.5);
    draft.column(0, -100, 100, 0.1);
    draft.row(dense(random, 2), 0, 0);
    const reduction = await reduce(draft.problem());
    expect(reduction.restore(oracle(reduction.problem)).x[0]).toBe(lower);
  }
});

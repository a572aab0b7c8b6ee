/** Generated models, each with a quirk, go through a converter and through the library that they were written for. */
import lpSolver from "javascript-lp-solver";
import { describe, expect, test } from "vitest";
import { solve as yalps } from "yalps";
import { DikinError, fromLpSolver, fromYalps, solveNamed, toModel } from "../../src/index.js";
import { Random } from "../support/random.js";

const TRIALS = 40;

/** Small whole numbers, so that the libraries' own rounding plays no part. Every status occurs. */
function generate(random) {
  const rows = ["p", "q", "7", "r s"].slice(0, 2 + random.int(3));
  const attributes = () =>
    Object.fromEntries([
      ["gain", random.int(9) - 3],
      ...[...rows, "unused"].filter(() => random.int(4) > 0).map((row) => [row, random.int(7) - 1]),
    ]);
  const names = ["a", "b", "3", "d", "e"].slice(0, 2 + random.int(4));
  const around = (b) =>
    random.pick([{ max: b }, { max: 2 * b }, { min: b }, { equal: b }, { min: b - 4, max: b + 6 }]);
  return {
    variables: Object.fromEntries(names.map((name) => [name, attributes()])),
    constraints: Object.fromEntries(rows.map((row) => [row, around(random.int(12))])),
  };
}

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
const withCoefficients = (change) => (model) =>
  void (model.variables = mapValues(model.variables, (attributes) => mapValues(attributes, change)));
const inMap = (object, toKey) => new Map(Object.entries(object).map(([key, value]) => [toKey(key), value]));
const asNumber = (key) => (/^\d+$/.test(key) ? Number(key) : key);

/** Each quirk edits a model. With it stands the error that it must get, if the library's answer is not to be had. */
const SHARED = {
  "nothing odd": [() => {}],
  "coefficients as text": [withCoefficients((value) => ` ${value}`)],
  "null coefficients": [withCoefficients((value) => (value === 2 ? null : value))],
  "bounds as text": [
    (m) => (m.constraints = mapValues(m.constraints, (bounds) => mapValues(bounds, String))),
  ],
  "equal beside min and max": [(m) => (m.constraints.p = { equal: 4, min: 9, max: 1 })],
  "crossed bounds": [(m) => (m.constraints.p = { min: 5, max: 4 })],
  "infinite bounds": [(m) => (m.constraints.p = { min: -Infinity, max: Infinity })],
  "a constraint with no bound": [(m) => (m.constraints.p = {})],
  "a constraint on nothing": [(m, random) => (m.constraints.none = { min: random.int(2) })],
  "a constraint named as a variable": [(m) => (m.constraints.a = { max: 1 })],
  "a variable with no attribute": [(m) => (m.variables.idle = {})],
  "text in an unused attribute": [(m) => (m.variables.a.unused = "oak")],
  "a coefficient that is no number": [(m) => (m.variables.a.p = "1,5"), /finite number, not "1,5"/],
  "a bound of 1e20": [(m) => (m.constraints.p = { max: 1e20 }), /below 1e20/],
};

const YALPS = {
  ...SHARED,
  "a constraint on the objective": [(m) => (m.constraints.gain = { min: -5, max: 5 })],
  "null bounds": [(m) => (m.constraints.p = { min: 2, max: null, equal: null })],
  "no objective": [(m) => delete m.objective],
  "a constraint listed twice": [
    (m) => (m.constraints = [...Object.entries(m.constraints), ["p", { max: 5 }]]),
  ],
  "an attribute listed twice": [(m) => (m.variables.a = [["p", 9], ...Object.entries(m.variables.a)])],
  "numbers as keys": [
    (m) => {
      m.constraints = inMap(m.constraints, asNumber);
      m.variables = inMap(
        mapValues(m.variables, (attributes) => inMap(attributes, asNumber)),
        asNumber,
      );
    },
  ],
  'the keys 1 and "1"': [
    (m) => {
      m.constraints = [...Object.entries(m.constraints), [1, { max: 1 }]];
      m.variables.a[1] = 1;
    },
    /two names/,
  ],
  "an integer that is no variable": [(m) => (m.integers = ["z"]), /not one of the variables/],
};

const LP_SOLVER = {
  ...SHARED,
  "unrestricted variables": [(m) => (m.unrestricted = { a: 1, b: 0 })],
  "a variable as the objective": [(m) => (m.optimize = "b")],
  "a required constraint": [(m) => Object.assign(m.constraints.p, { weight: 2, priority: "required" })],
  "a soft constraint": [(m) => (m.constraints.p.weight = 2), /soft/],
  "a constraint on the objective": [(m) => (m.constraints.gain = { max: 5 }), /does not apply it/],
  "a constraint named as the variable to optimise": [
    (m) => ([m.optimize, m.constraints.b] = ["b", { max: 1 }]),
    /does not apply it/,
  ],
  "one objective in an object": [(m) => (m.optimize = { gain: "max" }), /optimize: "gain", opType: "max"/],
  "a null bound": [(m) => (m.constraints.p = { max: null }), /takes as 0/],
  "an integer that is no variable": [(m) => (m.ints = { z: 1 }), /not one of the variables/],
};

const LIBRARIES = {
  yalps: {
    quirks: YALPS,
    convert: fromYalps,
    goal: (direction) => ({ objective: "gain", direction: direction && `${direction}imize` }),
    solve: (model) => yalps(model),
  },
  "javascript-lp-solver": {
    quirks: LP_SOLVER,
    convert: fromLpSolver,
    // Its presolve calls some feasible models infeasible, such as those with a coefficient of 0.
    goal: (opType) => ({ optimize: "gain", opType, options: { presolve: false } }),
    solve(model) {
      const { unrestricted, ...copy } = structuredClone(model);
      // It calls some bounded models with a free variable unbounded, so it gets the difference of two instead.
      if (unrestricted) copy.variables.minus = mapValues(copy.variables.a, (value) => -value);
      const { feasible, bounded, result } = lpSolver.Solve(copy);
      return { status: !feasible ? "infeasible" : bounded ? "optimal" : "unbounded", result };
    },
  },
};

const outcome = (status, objective) => (status === "optimal" ? objective : status);
const expected = ({ status, result }) => outcome(status, expect.closeTo(result, 5));

describe.each(Object.entries(LIBRARIES))("%s", (_, { quirks, convert, goal, solve }) => {
  function* models(edit) {
    const random = new Random(11);
    for (let trial = 0; trial < TRIALS; trial++) {
      const model = { ...generate(random), ...goal(random.pick(["min", "max", undefined])) };
      edit(model, random);
      yield model;
    }
  }
  const ours = async (model) => {
    const { status, objective } = await solveNamed(convert(model));
    return outcome(status, objective);
  };
  const cases = Object.entries(quirks).map(([name, [edit, error]]) => ({ name, edit, error }));

  test("the models cover every status", () => {
    const statuses = new Set(Array.from(models(() => {})).map((model) => solve(model).status));
    expect(statuses).toEqual(new Set(["optimal", "infeasible", "unbounded"]));
  });

  test.each(cases.filter(({ error }) => !error))("gives its answer with $name", async ({ edit }) => {
    for (const model of models(edit))
      expect(await ours(model), JSON.stringify(model)).toEqual(expected(solve(model)));
  });

  test.each(cases.filter(({ error }) => error))("refuses $name", ({ edit, error }) => {
    for (const model of models(edit)) {
      expect(() => toModel(convert(model))).toThrow(DikinError);
      expect(() => toModel(convert(model))).toThrow(error);
    }
  });

  // Beside 1e20 the libraries lose the other costs to rounding, so they are asked about the model without it.
  test("takes a cost of 1e20 to forbid a variable", async () => {
    for (const model of models(() => {})) {
      const answer = solve(model);
      if (answer.status === "infeasible") continue;
      const never = convert(model).sense === "maximize" ? -1e20 : 1e20;
      model.variables.forbidden = { gain: never, p: 1, q: -2 };
      expect(await ours(model), JSON.stringify(model)).toEqual(expected(answer));
    }
  });

  test("gives its answer where a cost of 1e20 must be paid", async () => {
    for (const model of models((m) => (m.constraints.must = { min: 1, max: 2 }))) {
      model.variables.dear = { gain: 1, must: 1, p: 1 };
      if (solve(model).status !== "optimal") continue;
      // To six digits, only the amount of the dear variable counts.
      const amount = solve({
        ...model,
        ["objective" in model ? "objective" : "optimize"]: "amount",
        variables: { ...model.variables, dear: { amount: 1, must: 1, p: 1 } },
      });
      model.variables.dear.gain = 1e20;
      expect((await ours(model)) / 1e20, JSON.stringify(model)).toBeCloseTo(amount.result, 6);
    }
  });
});

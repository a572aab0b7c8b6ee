import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { checkAnswer } from "../../bench/check.js";
import { readModel, solve } from "../../src/index.js";
import { checkModel } from "../../src/model/check.js";
import { assess } from "../../src/verify/optimality.js";
import { provesOptimal } from "../../src/verify/proof.js";
import { list, sparse } from "../solver/planted.js";
import { CLOCKS, fit, FORMS, NORMS } from "./fits.js";
import { svm, unstablePlant } from "./stiff.js";

const trap = (name) => readFileSync(new URL(`../traps/${name}`, import.meta.url));

async function expectOptimum(model, objective, options = {}) {
  const result = await solve(model, options);
  expect(result.status).toBe("optimal");
  expect(Math.abs(result.objective - objective)).toBeLessThan(1e-6 * Math.abs(objective) + 1e-20);
  expect(checkAnswer(model, result)).toEqual([]);
}

const TRAPS = String(trap("expected.tsv"))
  .split("\n")
  .map((line) => line.split("\t"))
  .filter(([name]) => /^(svm|timestamp|tiny|unstable|year)_/.test(name));

it.each(TRAPS)("%s is %s", async (name, status, objective) => {
  const model = await readModel(trap(name));
  if (status === "optimal") await expectOptimum(model, Number(objective));
  else expect((await solve(model)).status).toBe(status);
});

describe.each(Object.keys(CLOCKS))("a fit against %s", (clock) => {
  it.each(NORMS.flatMap((norm) => FORMS.map((form) => [norm, form])))(
    "by %s, with %s coefficients, agrees with the fit on centred data",
    async (norm, form) => {
      for (let seed = 1; seed <= 7; seed++) {
        const { raw, centred } = fit(norm, clock, seed, form);
        await expectOptimum(raw, (await solve(centred)).objective);
      }
    },
  );
});

it("centres rows too: the dual of an L1 fit has the fit's optimum", async () => {
  const readings = list(20, (i) => i + Math.sin(i * i));
  const dual = (first) =>
    sparse({
      sense: "maximize",
      a: [list(20, () => 1), list(20, (i) => first + i)],
      cost: readings,
      colLower: list(20, () => -1),
      colUpper: list(20, () => 1),
      rowLower: [0, 0],
      rowUpper: [0, 0],
    });
  await expectOptimum(dual(1.7e9), (await solve(dual(0))).objective);
});

it("does not take a flat line for the minimax fit, though its reduced cost is small beside the times", async () => {
  const { problem } = await checkModel(await readModel(trap("timestamp_minimax_a.lp")), false);
  const flat = assess(problem, {
    x: Float64Array.of(1.5, 0, 11.5),
    y: Float64Array.of(-0.5, 0, 0, 0, 0, 0, 0, 0.5),
  });
  expect(Math.max(...Object.values(flat.residuals))).toBeLessThan(1e-8);
  expect(provesOptimal(problem, flat, 1e-8)).toBe(false);
});

it.each([150, 1500])("solves the dual of an SVM on features up to %d", async (reach) => {
  for (let seed = 1; seed <= 6; seed++) {
    const { dual, primal } = svm(seed, reach);
    await expectOptimum(dual, -(await solve(primal)).objective);
  }
});

it.each([
  [1.1, 200],
  [1.5, 50],
  [3, 30],
])("controls a plant that grows %d times in each of %d steps", async (growth, steps) => {
  const { model, objective } = unstablePlant(growth, steps, 1.3 / (growth - 1));
  await expectOptimum(model, objective);
});

describe.each([{}, { vertex: false }, { vertex: false, presolve: false }])(
  "jobs in a row in Unix time, with %o",
  (options) => {
    const lengths = list(9, (k) => 20 + 7 * k);
    const schedule = (spare) =>
      sparse({
        a: list(9, (i) => list(10, (j) => Number(j === i + 1) - Number(j === i))),
        rowLower: lengths,
        rowUpper: list(9, () => Infinity),
        colLower: list(10, () => 1.7e9),
        colUpper: list(10, () => lengths.reduce((sum, length) => sum + length, 1.7e9 + spare)),
        cost: list(10, () => 1),
      });

    it("are infeasible when a second is missing", async () => {
      expect((await solve(schedule(-1), options)).status).toBe("infeasible");
    });

    it("do not overlap when none is to spare", async () => {
      const { status, rowValues } = await solve(schedule(0), options);
      expect(status).toBe("optimal");
      lengths.forEach((length, i) => expect(rowValues[i]).toBeCloseTo(length, 2));
    });
  },
);

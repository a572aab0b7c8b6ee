import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { families } from "../../bench/families.js";
import { findAdapter, SolverProcess } from "../../bench/process.js";
import { BEST, compare, score, shiftedMean } from "../../bench/score.js";
import { checkout, sample } from "../package/tools.js";

describe("the families", () => {
  it.each(Object.entries(families))("%s follows its seed and its size", (_, family) => {
    expect(family.generate(500, 3)).toEqual(family.generate(500, 3));
    expect(family.generate(500, 3)).not.toEqual(family.generate(500, 4));
    expect(Math.abs(family.generate(20_000).numCols / 20_000 - 1)).toBeLessThan(0.1);
  });
});

describe("scoring", () => {
  const expected = { status: "optimal", objective: 5 };
  const right = { status: "optimal", objective: 5, seconds: 2, faults: [] };

  it.each([
    ["a right answer", right, "solved", 2],
    ["a late one", { ...right, seconds: 11 }, "failed", 10],
    ["no claim", { ...right, status: "inaccurate" }, "failed", 10],
    ["another objective", { ...right, objective: 5.001 }, "wrong", 10],
    ["another status", { ...right, status: "infeasible" }, "wrong", 10],
    ["a fault", { ...right, faults: ["the gap"] }, "wrong", 10],
  ])("charges %s", (_, outcome, verdict, charged) => {
    expect(score(outcome, expected, 1e-6, 10)).toMatchObject({ verdict, charged });
  });

  it("compares shifted geometric means, with the better method of highs on each model", () => {
    expect(shiftedMean([1, 7], 1)).toBeCloseTo(3, 12);
    const row = (name, ...times) => ({
      name,
      entries: Object.fromEntries(
        ["cpu", "highs", "highs-ipm"].map((solver, k) => [solver, { charged: times[k] }]),
      ),
    });
    const { speedUp, losses } = compare([row("a", 1, 8, 20), row("b", 4, 9, 2)], "cpu", BEST, 0);
    expect(speedUp).toBeCloseTo(2, 12);
    expect(losses).toEqual([{ name: "b", our: 4, their: 2 }]);
  });
});

it("stops a solver that overruns, and starts it again for the next model", async () => {
  const child = new SolverProcess("yalps", "node");
  const attempt = (variables) => child.attempt({ family: "regression", variables }, { timeLimit: 0.5 });
  expect((await attempt(3000)).outcomes).toMatchObject([{ status: "time-limit" }]);
  expect((await attempt(20)).outcomes).toMatchObject([{ status: "optimal", faults: [] }]);
  await child.close();
});

it("finds an adapter in Chromium, with or without a GPU in the machine", async () => {
  expect(await findAdapter("chromium")).not.toBe("none");
});

describe("the command", () => {
  const folder = mkdtempSync(join(tmpdir(), "dikin-bench-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const bench = (...args) =>
    spawnSync(process.execPath, [join(checkout, "scripts/bench.mjs"), ...args], { encoding: "utf8" });

  it("runs every peer on a folder, and fails when an answer differs from the listed one", () => {
    for (const name of ["a.lp", "b.lp"]) copyFileSync(sample.file, join(folder, name));
    writeFileSync(
      join(folder, "expected.tsv"),
      `file\tstatus\tobjective\na.lp\toptimal\t${sample.objective}\nb.lp\toptimal\t1\n`,
    );
    const json = join(folder, "run.json");
    const { status, stdout } = bench(folder, "--solvers", "cpu,highs,glpk,yalps", "--json", json);
    expect(stdout).toMatch(/cpu runs at .*x the speed of highs/);
    const verdicts = JSON.parse(readFileSync(json, "utf8")).rows.map(({ entries }) =>
      Object.values(entries).map(({ verdict }) => verdict),
    );
    expect(verdicts).toEqual([Array(4).fill("solved"), Array(4).fill("wrong")]);
    expect(status).toBe(1);
  });

  it("names a bad option", () => {
    expect(bench("--solvers", "cplex")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('not "cplex"'),
    });
  });
});

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DikinError, readModel, solve } from "../../src/index.js";

const contents = (name) => readFileSync(new URL(`../cases/${name}`, import.meta.url));
const solveFile = async (name) => solve(await readModel(contents(name)), { backend: "cpu" });

const listed = contents("expected.tsv")
  .toString()
  .trim()
  .split(/\r?\n/)
  .slice(1)
  .map((line) => line.split("\t"));
const withStatus = (...statuses) => listed.filter(([, status]) => statuses.includes(status));

test.each(withStatus("optimal"))("%s is %s at %s", async (name, status, objective) => {
  const result = await solveFile(name);
  expect(result.status).toBe(status);
  expect(result.objective).toBeCloseTo(Number(objective), 6);
});

test.each(withStatus("infeasible", "unbounded"))("%s is %s", async (name, status) => {
  expect((await solveFile(name)).status).toBe(status);
});

test.each(withStatus("error"))("%s is refused", async (name) => {
  const error = await solveFile(name).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(DikinError);
  expect(error.code).toBe({ "nan_cost.mps": "read", "qp_indefinite.mps": "non-convex" }[name]);
});

test("every listed case is run above", () => {
  expect(withStatus("optimal", "infeasible", "unbounded", "error")).toHaveLength(20);
});

test("a bound that is active with a zero multiplier gives an accurate x", async () => {
  const { x } = await solveFile("qp_weakly_active.mps");
  expect([...x]).toEqual([expect.closeTo(3, 7), expect.closeTo(0, 7)]);
});

test("a reader's warning reaches the result", async () => {
  expect((await solveFile("negative_up.mps")).warnings).toContainEqual(
    expect.stringContaining("negative upper bound"),
  );
});

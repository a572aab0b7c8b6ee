import { expect, it } from "vitest";
import { randomProblem } from "./random-problem.js";
import { isFarkas, isRay, objective, oracle, reduce, worstError } from "./support.js";

/** What became of the problem, and whether the answer holds on the original. */
async function roundTrip(problem, interior) {
  const presolved = await reduce(problem);
  if (presolved.kind === "infeasible") return ["found infeasible", isFarkas(problem, presolved.farkas)];
  if (presolved.kind === "improving-ray") return ["found ray", isRay(problem, presolved.ray)];
  const reduced = presolved.problem;
  const answer = oracle(reduced, interior);
  if (answer.farkas && isFarkas(reduced, answer.farkas)) {
    return ["infeasible", isFarkas(problem, presolved.restoreFarkas(answer.farkas))];
  }
  if (answer.ray && isRay(reduced, answer.ray)) {
    return ["unbounded", isRay(problem, presolved.restoreRay(answer.ray))];
  }
  if (answer.status !== "optimal" || worstError(reduced, answer) > 1e-5) return ["oracle failed", true];
  const restored = presolved.restore(answer);
  const allowed = 1e-9 + 100 * worstError(reduced, answer);
  const drift = Math.abs(objective(problem, restored.x) - objective(reduced, answer.x));
  return ["optimal", worstError(problem, restored) <= allowed && drift <= allowed];
}

it.each([
  ["vertices and certificates", 2000, false, false, ["infeasible", "unbounded"]],
  ["interior points", 300, false, true, []],
  ["quadratic programs", 300, true, false, []],
])("restores %s", async (_, seeds, quadratic, interior, alsoSeen) => {
  const seen = {};
  const failures = [];
  for (let seed = 1; seed <= seeds; seed++) {
    const [outcome, holds] = await roundTrip(randomProblem(seed, quadratic), interior);
    seen[outcome] = (seen[outcome] ?? 0) + 1;
    if (!holds) failures.push(`seed ${seed}: ${outcome}`);
  }
  expect(failures).toEqual([]);
  expect(seen["oracle failed"] ?? 0).toBeLessThan(seeds / 10);
  for (const outcome of ["optimal", "found infeasible", "found ray", ...alsoSeen]) {
    expect(seen[outcome], outcome).toBeGreaterThan(5);
  }
});

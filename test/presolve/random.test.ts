/** Sparse problems with small whole numbers, where reductions chain, ties abound and every status occurs. */
import { expect, it } from "vitest";
import { Random } from "../support/random.js";
import { Draft, isFarkas, isRay, objective, oracle, reduce, worstError } from "./support.js";

function randomProblem(seed, quadratic) {
  const random = new Random(seed);
  const draft = new Draft();
  const coefficient = () => random.pick([1, 1, -1, -1, 2, -3, 0.1]);
  const sparse = (count, limit) =>
    Object.fromEntries(random.subset(count, limit).map((k) => [k, coefficient()]));
  const open = random.pick([0.1, 0.3, 0.5]);
  const room = () => (random.next() < open ? Infinity : random.pick([0, 0, 1, 2, 5]));
  const addColumn = (cost, entries) => {
    const value = random.int(4) - 1;
    draft.column(cost, value - room(), value + room(), value, entries);
  };
  const count = 3 + random.int(14);
  for (let j = 0; j < count; j++) addColumn(random.int(5) - 2, {});
  for (let i = 2 + random.int(count); i > 0; i--) {
    const entries = random.int(8) ? sparse(1 + random.int(5), count) : { ...draft.rows.at(-1)?.entries };
    if (random.int(3)) draft.row(entries, room(), room());
    else draft.row(entries, 0, 0);
  }
  for (let k = random.int(3); k > 0; k--) {
    const [j, ratio] = [random.int(count), coefficient()];
    addColumn(ratio * draft.columns[j].cost + random.pick([0, 0, 1, -1]), draft.entriesOf(j, ratio));
  }
  if (random.int(3) === 0) {
    const [row, shift] = [random.pick(draft.rows), random.pick([-7, -2, 2, 7])];
    row.lower += shift;
    row.upper += shift;
  }
  if (quadratic) draft.squares.push(sparse(2, count), sparse(1, count));
  return draft.problem();
}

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

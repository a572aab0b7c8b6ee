/** Compiled by types.test.ts, never run. An unused `@ts-expect-error` is itself an error. */
import type { Model as LpSolverOwn } from "javascript-lp-solver";
import type { Model as YalpsOwn } from "yalps";
import { fromLpSolver, fromYalps, solveNamed } from "../../src/index.js";

const variables = { x: {}, y: { max: 1 } };
const result = await solveNamed({
  variables,
  objective: { x: 1 },
  constraints: { cap: { terms: { y: 1 }, max: 1 } },
});
export const known: number[] = [result.values.x, result.reducedCosts.y, result.duals.cap];

// @ts-expect-error: no such variable
export const value = result.values.z;
// @ts-expect-error: no such constraint
export const dual = result.duals.x;
// @ts-expect-error: a misspelt variable in the objective
await solveNamed({ variables, objective: { z: 1 } });
// @ts-expect-error: a misspelt variable in a constraint
await solveNamed({ variables, constraints: { cap: { terms: { z: 1 }, max: 1 } } });
// @ts-expect-error: a misspelt variable in the quadratic part
await solveNamed({ variables, quadratic: { x: { z: 1 } } });

const attributes = { constraints: { wood: { max: 1 } }, variables: { table: { wood: 1, gain: 2 } } };
const first = await solveNamed(fromYalps({ ...attributes, objective: "gain" }));
const second = await solveNamed(fromLpSolver({ ...attributes, optimize: "gain" }));
export const converted: number[] = [
  first.values.table,
  first.duals.wood,
  second.values.table,
  second.duals.wood,
];
// @ts-expect-error: names survive conversion from yalps
export const lost = first.values.chair;
// @ts-expect-error: and from javascript-lp-solver
export const alsoLost = second.values.chair;

export const acceptsTheirTypes = (a: YalpsOwn, b: LpSolverOwn) => [fromYalps(a), fromLpSolver(b)];

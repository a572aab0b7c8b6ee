import { expect } from "vitest";
import { checkAnswer } from "../../bench/check.js";
import { readModel, solve, type Model, type SolveOptions, type Status } from "../../src/index.js";

/** Solves by the interior method alone, and with pivots too. It rechecks each claim from the model alone. */
export async function solveAs(status: Status, model: Model, options: SolveOptions = {}, label = "") {
  const results = [await solve(model, { vertex: false, ...options })];
  if (!options.onIteration) results.push(await solve(model, options));
  for (const result of results) {
    expect(result.status, label).toBe(status);
    expect(checkAnswer(model, result, options.tolerance), label).toEqual([]);
  }
  return results[0];
}

export function expectNear(actual: number, expected: number, label = "", share = 1e-7) {
  expect(Math.abs(actual - expected), label).toBeLessThanOrEqual(share * (1 + Math.abs(expected)));
}

/** A model in LP format, with " | " between its lines. */
export const lp = (text: string) => readModel(`${text.replaceAll(" | ", "\n")}\nEnd`);

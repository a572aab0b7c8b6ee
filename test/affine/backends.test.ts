/** The x² rules on each back end. On a GPU the CPU may not step in. */
import { describe, expect, it } from "vitest";
import { checkAnswer } from "../../bench/check.js";
import { families } from "../../bench/families.js";
import { gpuRuntimes, useRemote } from "../support/remote.js";
import { paperIterates, randomProblem, relativeError, toModel } from "./paper.js";

const module = new URL("./solve.remote.ts", import.meta.url);

describe.each(["node", ...gpuRuntimes])("in %s", (runtime) => {
  const remote = useRemote(runtime, module);
  const backend = runtime === "node" ? "cpu" : "gpu";
  const solve = async (model, options) => {
    const result = await remote.solve(model, { backend, fallback: false, ...options });
    expect(result.stats[`${backend}Solves`]).toBeGreaterThan(0);
    expect(result.stats[backend === "gpu" ? "cpuSolves" : "gpuSolves"]).toBe(0);
    return result;
  };

  it.each(["LP", "QP"])("takes the paper's first six steps on a dense %s", async (kind) => {
    const problem = randomProblem(kind, 1);
    const wanted = paperIterates(problem, 6);
    for (const maxIterations of [1, 6]) {
      const options = { method: "dikin", presolve: false, start: problem.start, maxIterations };
      const { status, iterations, x } = await solve(toModel(problem), options);
      expect([status, iterations]).toEqual(["iteration-limit", maxIterations]);
      expect(relativeError(x, wanted[maxIterations])).toBeLessThan(1e-6);
    }
  });

  describe.each(["dikin", "long-step"])("%s", (method) => {
    it.each(["transport", "regression", "portfolio"])("proves the optimum of a %s model", async (family) => {
      const model = families[family].generate(36, 1);
      const result = await solve(model, { method });
      expect(result.status).toBe("optimal");
      expect(checkAnswer(model, result)).toEqual([]);
    });
  });
});

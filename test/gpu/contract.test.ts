/** The contract of src/system/types.ts, on every back end. */
import { describe, expect, it } from "vitest";
import { gpuRuntimes, useRemote } from "../support/remote.js";
import { shapeNames } from "./samples.js";

const GPU_KINDS = ["software factor", "hardware factor", "software diagonal", "hardware diagonal"];

describe.each(["node", ...gpuRuntimes])("system (3) in %s", (runtime) => {
  const remote = useRemote(runtime, new URL("./contract.remote.ts", import.meta.url));

  describe.each(runtime === "node" ? ["cpu factor", "cpu diagonal"] : GPU_KINDS)("%s", (kind) => {
    const factored = kind.endsWith("factor");
    // Thousands of diagonal iterations in a real GPU's short jobs take a software adapter too long.
    const names = kind === "hardware diagonal" ? ["one row", "long rows", "many rows"] : shapeNames;

    it.each(names)("solves %s", async (name) => {
      const { residual, stats } = await remote.solveSample(kind, name);
      expect(residual).toBeLessThan(1e-9);
      if (factored) expect(stats.factorizations).toBe(2);
      if (factored) expect(stats.cgIterations).toBeLessThanOrEqual(2 * 8);
      else expect(stats.cgIterations).toBeGreaterThan(0);
    });

    it("solves right-hand sides of any size together, and a zero one", async () => {
      const { residual } = await remote.solveSample(kind, "long rows", [1e-60, 0, 1e60, 1]);
      expect(residual).toBeLessThan(1e-9);
    });

    it.each([[-30, -28], [28, 30], ...(factored ? [[-30, 30]] : [])])(
      "takes weights from 1e%i to 1e%i, and zeros",
      async (low, high) => {
        expect((await remote.solveWithWeights(kind, low, high)).residual).toBeLessThan(1e-9);
      },
    );

    it.each([1e-50, 1, 1e50])("multiplies a vector of size %d by Q", async (magnitude) => {
      expect((await remote.multiplyHessian(kind, magnitude)).error).toBeLessThan(1e-13);
    });

    it("stops on an abort, and works afterwards", async () => {
      const { reason, residual } = await remote.solveAfterAbort(kind);
      expect(reason).toBe("enough");
      expect(residual).toBeLessThan(1e-9);
    });
  });
});

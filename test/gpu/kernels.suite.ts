import { describe, expect, it } from "vitest";
import { shapeNames } from "./samples.js";

export function kernelSuite(remote) {
  describe.each(["software factor", "hardware factor"])("kernels against f64, %s", (kind) => {
    it.each(shapeNames)("multiply %s to double-float accuracy", async (name) => {
      expect(await remote.productError(kind, name)).toBeLessThan(1e-12);
    });

    it.each(shapeNames)("form %s", async (name) => {
      expect(await remote.formingError(kind, name)).toBeLessThan(1e-6);
    });

    it.each(shapeNames)("factor %s and sweep through it", async (name) => {
      const errors = await remote.factorErrors(kind, name);
      expect(errors.factor).toBeLessThan(1e-5);
      expect(errors.sweeps).toBeLessThan(1e-5);
    });
  });

  // Without chains, every level has its own dispatch and the vectors span several workgroups.
  it.each(["hardware factor", "hardware diagonal"])("sums across workgroups, %s", async (kind) => {
    const { residual } = await remote.solveSample(kind, "Q in the border", [1, 2], {
      chainSteps: 0,
      groupSteps: 4,
    });
    expect(residual).toBeLessThan(1e-9);
  });
}

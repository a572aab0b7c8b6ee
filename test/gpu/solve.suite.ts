import { describe, expect, it } from "vitest";
import { NOTHING_LEFT } from "./devices.js";

const gap = (a, b) => Math.abs(a.objective - b.objective) / (1 + Math.abs(b.objective));

export function solveSuite(remote) {
  describe("whole solves", () => {
    it.each([
      ...["transport", "flow", "cover", "portfolio"].map((family) => [family, {}]),
      ["transport", { preconditioner: "diagonal" }],
    ])("prove %s %j optimal on the GPU alone", async (family, options) => {
      const { gpu, cpu, faults, left } = await remote.solveBothWays(family, { tolerance: 1e-6, ...options });
      expect(gpu).toMatchObject({ status: "optimal", warnings: [], stats: { backend: "gpu", cpuSolves: 0 } });
      expect(faults).toEqual([]);
      expect(gap(gpu, cpu)).toBeLessThan(2e-6);
      expect(gpu.stats.gpu.readBacks).toBeLessThanOrEqual(8 * gpu.iterations);
      expect(left).toEqual(NOTHING_LEFT);
    });

    // Its dense free columns outweigh the rest by more than f32 resolves, so the last systems may go to the CPU.
    it("prove a regression optimal, with fallback", async () => {
      const { gpu, faults } = await remote.solveBothWays("regression", { tolerance: 1e-6, fallback: true });
      expect([gpu.status, faults]).toEqual(["optimal", []]);
      expect(gpu.stats.gpuSolves).toBeGreaterThan(gpu.stats.cpuSolves);
    });

    it("give the same bits side by side as one after another", async () => {
      const { apart, together } = await remote.solveAllAtOnce();
      expect(together).toEqual(apart);
    });

    it.each(["destroyed", "wrong"])("end on the CPU when the device is %s", async (fault) => {
      const { value, cpu, left } = await remote.solveThroughFault(fault, true);
      expect(value).toMatchObject({
        status: "optimal",
        warnings: [expect.stringContaining("CPU took over")],
      });
      expect(Math.min(value.stats.gpuSolves, value.stats.cpuSolves)).toBeGreaterThan(0);
      expect(gap(value, cpu)).toBeLessThan(1e-7);
      expect(left).toEqual(NOTHING_LEFT);
    });

    it.each(["destroyed", "wrong"])("fail clearly without fallback when the device is %s", async (fault) => {
      const { error, left } = await remote.solveThroughFault(fault, false);
      expect(error).toMatchObject({ name: "DikinError", code: "gpu" });
      expect(left).toEqual(NOTHING_LEFT);
    });

    it("free everything on an abort", async () => {
      const { error, created, left } = await remote.abortSolve();
      expect(error).toMatchObject({ name: "RangeError", message: "enough" });
      expect(created).toBeGreaterThan(0);
      expect(left).toEqual(NOTHING_LEFT);
    });

    it("leave no buffer alive after 1,000", async () => {
      const { value, created, left } = await remote.solveManyTimes(1000);
      expect(Math.min(value, created)).toBeGreaterThanOrEqual(1000);
      expect(left).toEqual(NOTHING_LEFT);
    });
  });

  it.each(["cpu", "gpu"])("times the kernels of the %s", async (backend) => {
    const { value, left } = await remote.timeBackend(backend);
    expect(Math.min(value.form, value.matvec, value.cg)).toBeGreaterThan(0);
    expect(value.factor).toBeGreaterThanOrEqual(0);
    expect("adapter" in value).toBe(backend === "gpu");
    expect(left).toEqual(NOTHING_LEFT);
  });
}

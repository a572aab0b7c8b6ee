import { describe, expect, it } from "vitest";
import { NOTHING_LEFT } from "./devices.js";

export function faultSuite(remote) {
  describe("limits", () => {
    it("reads nothing back for the weights and once for a solve, and uploads the matrix once", async () => {
      const { value, left } = await remote.solveWithin("transport", {});
      const { before, stats } = value;
      expect([before.readBacks, stats.gpu.readBacks]).toEqual([0, 1]);
      // A double-float for each of 115 rows, and the control words.
      expect(stats.gpu.bytesUploaded - before.bytesUploaded).toBeLessThan(8 * 115 + 200);
      expect(stats.gpu.dispatches).toBeGreaterThan(5 * stats.gpu.submits);
      expect(stats.gpu.flops).toBeGreaterThan(before.flops);
      expect(left).toEqual(NOTHING_LEFT);
    });

    it.each([
      ["transport", 60_000],
      ["a dense matrix", 80_000],
      ["long rows", 80_000],
    ])("splits %s over bindings of %i bytes, and keeps the factor", async (name, bindingBytes) => {
      const whole = await remote.solveWithin(name, {});
      const { value, largest } = await remote.solveWithin(name, { bindingBytes });
      expect(whole.value.stats.gpu.dispatches).toBeLessThan(value.stats.gpu.dispatches);
      expect(largest).toBeLessThanOrEqual(bindingBytes);
      expect(value.stats.preconditioner).toBe("cholesky");
      expect(value.stats.cgIterations).toBeLessThan(6);
      expect(value.residual).toBeLessThan(1e-9);
    });

    it("cuts work into submits of bounded cost", async () => {
      const { value } = await remote.solveWithin("a dense matrix", { submitCost: 1e5, queueCost: 5e5 });
      expect(value.stats.gpu.submits).toBeGreaterThan(value.stats.gpu.dispatches / 4);
      expect(value.residual).toBeLessThan(1e-9);
    });

    it("turns to the diagonal when the factor would not fit", async () => {
      const { value } = await remote.solveWithin("Q in the border", { factorBytes: 8192 });
      expect(value.stats).toMatchObject({ preconditioner: "diagonal", factorizations: 0 });
      expect(value.warnings).toEqual([expect.stringMatching(/factor does not fit.*limit/)]);
      expect(value.residual).toBeLessThan(1e-9);
    });

    it("refuses a model that cannot fit, before it allocates", async () => {
      const { error, created } = await remote.solveWithin("transport", { bindingBytes: 32768 });
      expect(error.code).toBe("too-large");
      expect(error.message).toMatch(/115 rows and 3150 columns .* 0\.04982 MiB.* limit is 0\.03125 MiB/);
      expect(created).toBe(0);
    });
  });

  describe("hard systems", () => {
    it("raises the shift until a matrix that is not quite definite factors", async () => {
      const { residual, stats } = await remote.solveSingular("software factor", -1e-4);
      expect(stats.factorizations).toBeGreaterThan(1);
      expect(residual).toBeLessThan(1e-9);
    });

    it("solves a singular matrix in a step or two with a sliced factor", async () => {
      const { residual, stats } = await remote.solveSingular("software sliced factor", 1e-14);
      expect(stats.cgIterations).toBeLessThanOrEqual(2);
      expect(residual).toBeLessThan(1e-9);
    });

    it("solves a saddle point whose rows have no diagonal to speak of", async () => {
      const { residual, stats } = await remote.solveSaddlePoint();
      expect(stats.cgIterations).toBeLessThan(20);
      expect(residual).toBeLessThan(1e-9);
    });
  });

  describe("a bad device", () => {
    it.each([
      ["drops submits", /stale/],
      ["returns NaN as answers", /not finite/],
      ["returns noise", /stale/],
      ["makes invalid buffers", /size/i],
      ["throws on allocation", /out of memory/],
    ])("that %s gives a clear error and leaves nothing behind", async (fault, message) => {
      const { error, left, afterwards } = await remote.solveWithFault(fault);
      expect(error).toEqual({ name: "DikinError", code: "gpu", message: expect.stringMatching(message) });
      expect(left).toEqual(NOTHING_LEFT);
      expect(afterwards).toBeLessThan(1e-9);
    });

    it("that drops the low halves fails the self-test", async () => {
      const { error, left } = await remote.solveWithSinglePrecision();
      expect(error).toMatchObject({ code: "gpu", message: expect.stringContaining("self-test") });
      expect(left).toEqual(NOTHING_LEFT);
    });

    it("that is lost gives an error, and a new one is requested", async () => {
      const { timed, seconds, ...outcome } = await remote.solveOnLostDevice();
      expect(outcome).toEqual({ shared: true, replaced: true, code: "gpu", software: true });
      expect(seconds > 0 && seconds < 120).toBe(timed);
    });

    it.each(["throws", "is invalid"])("whose query set %s solves untimed", async (how) => {
      const { residual, stats, asked, offered } = await remote.solveWithoutQuerySet(how);
      expect(asked).toBe(offered);
      expect(stats.gpu.seconds).toBeUndefined();
      expect(residual).toBeLessThan(1e-9);
    });

    it("does not pass one solve's errors to another", async () => {
      const { value, left } = await remote.solveConcurrently();
      expect(value[0]).toBe("gpu");
      expect(Math.max(...value.slice(1))).toBeLessThan(1e-9);
      expect(left).toEqual(NOTHING_LEFT);
    });
  });
}

import { describe, expect, it } from "vitest";
import { NOTHING_LEFT } from "./devices.js";

export function choiceSuite(remote) {
  describe("prices", () => {
    it("times a device once, and leaves nothing on it", async () => {
      const { value, left, again } = await remote.timeDevice();
      expect(Object.values(value).every((rate) => rate > 0 && rate < Infinity)).toBe(true);
      expect(left).toEqual(NOTHING_LEFT);
      expect(again).toMatchObject({ value, created: 0 });
    });

    it.each([
      ["auto", true, [expect.stringMatching(/CPU took over.*cost more/)]],
      ["auto", false, []],
      ["gpu", true, []],
    ])(
      "under %s, with fallback %s, a GPU that costs more than the CPU gives %j",
      async (backend, fallback, expected) => {
        const { onGpu, warnings, residual } = await remote.solveCheapSystem(backend, fallback);
        expect([onGpu, warnings]).toEqual([expected.length === 0, expected]);
        expect(residual).toBeLessThan(1e-9);
      },
    );

    it("projects the dispatches that the device saw, and repeats to the bit", async () => {
      const { first, second, dispatches, projected } = await remote.solveTwice();
      expect(first.stats.gpu.dispatches).toBe(dispatches);
      expect(projected.dispatches).toBeCloseTo(15e-6 * dispatches, 12);
      expect(projected.readBacks).toBeGreaterThanOrEqual(5e-4 * first.stats.gpu.readBacks);
      expect(projected.occupancy).toBeGreaterThan(projected.memory);
      expect([second.x, second.stats.gpu]).toEqual([first.x, first.stats.gpu]);
    });
  });
}

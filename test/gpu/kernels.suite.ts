import { describe, expect, it } from "vitest";
import { shapeNames } from "./samples.js";

/** A sliced factor's residual is that of its shift. */
const KINDS = [
  ["software factor", 2e-6, 1e-5],
  ["hardware sliced factor", 1e-12, 1e-10],
];

export function kernelSuite(remote) {
  describe.each(KINDS)("kernels against f64, %s", (kind, formed, solved) => {
    it.each(shapeNames)("multiply %s to double-float accuracy", async (name) => {
      expect(await remote.productError(kind, name)).toBeLessThan(1e-12);
    });

    it.each(shapeNames)("form %s", async (name) => {
      expect(await remote.formingError(kind, name)).toBeLessThan(formed);
    });

    it.each(shapeNames)("factor %s and sweep through it", async (name) => {
      // The fixed-point sums of a border give up resolution for range.
      const bound = name.includes("border") ? Math.max(solved, 1e-8) : solved;
      expect((await remote.applyFactor(kind, name)).error).toBeLessThan(bound);
    });

    it.each(["a sparse tree", "a dense matrix", "Q in the border"])(
      "factor %s in several pages",
      async (name) => {
        const { error, pages } = await remote.applyFactor(kind, name, { bindingBytes: 2 ** 14 });
        expect(pages).toBeGreaterThan(1);
        expect(error).toBeLessThan(Math.max(solved, 1e-8));
      },
    );
  });

  it.each([
    ["hardware factor", 1e-5],
    ["hardware sliced factor", 1e-10],
  ])("factors in large tiles, %s", async (kind, bound) => {
    const { error, kernels } = await remote.applyFactor(kind, "a large dense matrix");
    expect(kernels).toEqual(expect.arrayContaining(["scatter 64", "updateWithin 64", "closeBlocks 64"]));
    expect(error).toBeLessThan(bound);
  });

  it("sums across workgroups on the diagonal", async () => {
    const { residual } = await remote.solveSample("hardware diagonal", "Q in the border", [1, 2]);
    expect(residual).toBeLessThan(1e-9);
  });
}

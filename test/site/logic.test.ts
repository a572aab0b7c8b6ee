/** The site's mathematics, without a browser. */
import { describe, expect, it } from "vitest";
import { compareAnswers, findCrossover, type Sample } from "../../examples/compare/results.js";
import { CENTRE, dikinAxes, FACES, maximizing, slack } from "../../examples/method/polytope.js";
import { solve } from "../../src/index.js";

/** Σ (Δsᵢ/sᵢ)(Δ′sᵢ/sᵢ) for two moves from x. */
function localProduct(x: Float64Array, u: Float64Array, v: Float64Array): number {
  const along = (normal: Float64Array, d: Float64Array) => normal.reduce((sum, g, k) => sum + g * d[k], 0);
  return FACES.reduce(
    (sum, face) => sum + (along(face.normal, u) * along(face.normal, v)) / slack(face, x) ** 2,
    0,
  );
}

describe("the drawn ellipsoid", () => {
  it.each([[[1.1, 1.6, 0.9]], [[2, 2, 2]], [[2.9999, 2, 3.999999]]])(
    "is the unit ball of the local norm at %j",
    (point) => {
      const x = Float64Array.from(point);
      const axes = dikinAxes(x)!;
      for (const u of axes)
        for (const v of axes) expect(localProduct(x, u, v)).toBeCloseTo(u === v ? 1 : 0, 6);
    },
  );

  it("does not exist on a face", () => {
    expect(dikinAxes(Float64Array.of(2, 2, 4))).toBeUndefined();
  });

  it("has the next iterate of the paper's rule on its surface", async () => {
    const path: Float64Array[] = [];
    await solve(maximizing(Float64Array.of(0.5, -0.2, 0.8)), {
      method: "dikin",
      start: CENTRE,
      presolve: false,
      maxIterations: 5,
      onIteration: (iteration) => void (path[iteration.iteration] = iteration.snapshot().x),
    });
    for (let k = 0; k < 4; k++) {
      const step = path[k + 1].map((value, j) => value - path[k][j]);
      expect(localProduct(path[k], step, step)).toBeCloseTo(1, 5);
    }
  });
});

describe("the comparison", () => {
  const timed = (solve: number, objective = 1) => ({
    status: "optimal" as const,
    objective,
    seconds: { solve },
  });
  const samples = (...gpuSeconds: number[]): Sample[] =>
    gpuSeconds.map((seconds, k) => ({ variables: 100 ** (k + 1), cpu: timed(1), gpu: timed(seconds) }));

  it("puts the crossover where the lines last cross", () => {
    expect(findCrossover(samples(0.5, 4, 0.25), "solve")).toEqual({
      kind: "crossover",
      variables: expect.closeTo(100_000, 3),
    });
  });

  it("finds none unless the GPU comes from behind and stays ahead", () => {
    expect(findCrossover(samples(2, 0.5, 2), "solve").kind).toBe("cpu");
    expect(findCrossover(samples(0.9, 0.5), "solve").kind).toBe("gpu");
    expect(findCrossover(samples(2, 0.5), "factor").kind).toBe("unknown");
  });

  it("tells answers that differ from answers that agree, and compares only optima", () => {
    const against = (gpu: Sample["gpu"]) => compareAnswers({ variables: 1, cpu: timed(1, 100), gpu });
    expect(against(timed(1, 100.0001))?.agree).toBe(true);
    expect(against(timed(1, 100.01))?.agree).toBe(false);
    expect(against({ ...timed(1, 100), status: "time-limit" })).toBeUndefined();
  });
});

/** How far the two x² rules go along a direction p. */
import { T } from "./t.js";

/** The size of a direction p, relative to the distances s from the bounds. */
export interface Extent {
  /** √(Σ p² / w). For the paper's direction s(x) this is √Φ. */
  readonly norm: number;
  /** The largest share of its s that a bound loses in a unit step, so 1 / fall reaches the boundary. */
  readonly fall: number;
}

/** λ, given the direction's extent and the iterate's relative gap. Infinite if the direction is zero. */
export type StepLength = (extent: Extent, gap: number) => number;

/** The paper's λ = 1/√Φ: to the surface of the ellipsoid Σ (Δx / x)² ≤ 1. */
export const dikinStep: StepLength = ({ norm }) => 1 / norm;

/** A direction that meets no bound is followed for this many of the ellipsoid's radii. */
const LONGEST = 1e3;

export function longStep(caution: number): StepLength {
  return ({ norm, fall }, gap) => {
    const fraction = caution > 0 ? 0.5 : gap > T.sw ? T.f1 : T.f2;
    return Math.min(fraction / fall, LONGEST / norm);
  };
}

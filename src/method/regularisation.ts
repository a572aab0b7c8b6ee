/**
 * What keeps the primal-dual rule's systems solvable, and how accurately they are solved.
 *
 * ρ on Θ acts as a proximal term ½ρ‖x - x_now‖², so it shortens a step without moving the optimum. δ on the
 * rows reaches only the factor, and refinement removes it. Both are relative to the typical sizes of x and z,
 * so the model's units do not matter, and both grow when a solve comes back inaccurate.
 */
import type { Iterate } from "./point.js";
import { P } from "./tune.js";

function meanAbs(v: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < v.length; i++) sum += Math.abs(v[i]);
  return sum / Math.max(1, v.length);
}

/** Typical sizes of x and of the duals. */
export function typicalSizes({ point, gradient }: Iterate): { x: number; z: number } {
  return { x: Math.max(meanAbs(point.x), 1e-6), z: Math.max(meanAbs(gradient), meanAbs(point.y), 1e-6) };
}

export class Regularisation {
  private readonly iterate: Iterate;
  private readonly tolerance: number;
  private level: number;
  xScale = 1;
  zScale = 1;
  delta = 0;
  rowTolerance = 0;
  columnTolerance = 0;

  constructor(iterate: Iterate, tolerance: number, caution: number) {
    this.iterate = iterate;
    this.tolerance = tolerance;
    this.level = 100 ** caution;
  }

  /** Θ = Σ z/s + ρ. Also sets δ and the tolerances for this iterate. */
  inverseWeights(theta: Float64Array): void {
    const { form, point, mu, primalNorm, dualNorm } = this.iterate;
    const { count, column } = form.bounds;
    const { x, s, z } = point;
    const sizes = typicalSizes(this.iterate);
    this.xScale = sizes.x;
    this.zScale = sizes.z;
    theta.fill(0);
    for (let k = 0; k < count; k++) theta[column[k]] += z[k] / s[k];
    const rho = P.rho * this.level * sizes.z * sizes.x;
    const free = rho + mu / P.reach ** 2;
    for (let j = 0; j < x.length; j++) {
      const reach = Math.max(Math.abs(x[j]), sizes.x);
      theta[j] = Math.max(theta[j], (theta[j] > 0 ? rho + mu * P.cap : free) / (reach * reach));
    }
    this.delta = (P.delta * this.level * sizes.x) / sizes.z;
    const floor = P.floor * this.tolerance;
    this.rowTolerance = Math.max(
      P.eta * primalNorm,
      (P.eta * mu) / sizes.z,
      floor * Math.min(1, sizes.x),
      1e-15 * sizes.x,
    );
    this.columnTolerance = Math.max(
      P.eta * dualNorm,
      (P.eta * mu) / sizes.x,
      floor * Math.min(1, sizes.z),
      1e-15 * sizes.z,
    );
  }

  accepts(error: number): boolean {
    return error <= P.bad;
  }

  /** False once more would do no good. */
  raise(): boolean {
    if (this.level >= 1e4) return false;
    this.level *= 100;
    return true;
  }
}

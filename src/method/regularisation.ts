/**
 * What keeps the primal-dual rule's systems solvable, and how accurately they are solved.
 *
 * ρ on Θ acts as a proximal term ½ρ‖x - x_now‖², so it shortens a step without moving the optimum. δ on the
 * rows reaches only the factor, and refinement removes it. Both are relative to the typical sizes of x and z,
 * so the model's units do not matter, and both grow when a solve comes back inaccurate.
 */
import type { Solution } from "../model/types.js";
import { maxAbs } from "../sparse/vector.js";
import type { Iterate } from "./point.js";
import { P } from "./tune.js";

function meanAbs(v: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < v.length; i++) sum += Math.abs(v[i]);
  return sum / Math.max(1, v.length);
}

/** Typical sizes of x and of the duals. */
export function typicalSizes({ point, gradient, mu }: Iterate): { x: number; z: number } {
  const z = Math.max(meanAbs(gradient), meanAbs(point.y), 1e-6);
  return { x: Math.max(meanAbs(point.x), mu / z, 1e-6), z };
}

export class Regularisation {
  private readonly iterate: Iterate;
  private readonly tolerance: number;
  /** ρ and δ in units of the typical sizes. */
  primal: number;
  dual: number;
  private free = P.free;
  private raised = 0;
  private sizes = { x: Infinity, z: Infinity };
  delta = 0;
  cushion = P.cushion;
  rowTolerance = 0;
  columnTolerance = 0;

  constructor(
    iterate: Iterate,
    tolerance: number,
    caution: number,
    readonly bordered: boolean,
  ) {
    this.iterate = iterate;
    this.tolerance = tolerance;
    this.primal = (bordered ? P.rhoB : P.rho) * 100 ** caution;
    this.dual = (bordered ? P.deltaB : P.delta) * 100 ** caution;
  }

  /** Θ = Σ z/s + ρ. Also sets δ and the tolerances for this iterate. */
  inverseWeights(theta: Float64Array): void {
    const { form, point, mu, primalNorm, dualNorm } = this.iterate;
    const { count, column } = form.bounds;
    const { x, s, z } = point;
    const sizes = typicalSizes(this.iterate);
    sizes.x = Math.min(sizes.x, P.growX * this.sizes.x);
    this.sizes = sizes;
    theta.fill(0);
    for (let k = 0; k < count; k++) theta[column[k]] += z[k] / s[k];
    const rho = this.primal * sizes.z * sizes.x;
    const free = rho + mu * this.free;
    for (let j = 0; j < x.length; j++) {
      const reach = Math.max(Math.abs(x[j]), sizes.x);
      theta[j] += (theta[j] > 0 ? rho + mu * P.cap : free) / (reach * reach);
    }
    this.delta = (this.dual * sizes.x) / sizes.z;
    const floor = P.floor * this.tolerance;
    this.rowTolerance = Math.max(
      P.eta * primalNorm,
      (P.eta2 * mu) / sizes.z,
      floor * Math.min(1, sizes.x),
      P.noise * maxAbs(x),
    );
    this.columnTolerance = Math.max(
      P.eta * dualNorm,
      (P.eta2 * mu) / sizes.x,
      floor * Math.min(1, sizes.z),
      1e-15 * sizes.z,
    );
  }

  accepts(error: number): boolean {
    return error <= P.bad;
  }

  /** False once more would do no good. */
  raise(): boolean {
    if (this.raised++ >= 2) return false;
    this.cushion = Math.min(P.cushionMost, Math.max(P.cushion1, 30 * this.cushion));
    this.primal = Math.min(P.most, P.up * this.primal);
    this.dual = Math.min(P.most, (this.bordered ? P.up : P.upD) * this.dual);
    return true;
  }

  /** Lowers each term that bent this direction by more than its tolerance. */
  relax(d: Solution): void {
    const { sizes } = this;
    const { x } = this.iterate.point;
    const { lower, upper } = this.iterate.form;
    let moved = 0;
    let movedFree = 0;
    for (let j = 0; j < x.length; j++) {
      const reach = Math.max(Math.abs(x[j]), sizes.x);
      const move = Math.abs(d.x[j]) / (reach * reach);
      if (move > moved) moved = move;
      if (move > movedFree && lower[j] === -Infinity && upper[j] === Infinity) movedFree = move;
    }
    const lowered = (value: number, bend: number): number =>
      Math.max(P.least, value * Math.min(1, Math.max(P.down, P.bend / bend)));
    this.primal = lowered(this.primal, (this.primal * sizes.z * sizes.x * moved) / this.columnTolerance);
    this.dual = lowered(this.dual, (this.delta * maxAbs(d.y)) / this.rowTolerance);
    this.free = lowered(this.free, (this.free * this.iterate.mu * movedFree) / this.columnTolerance);
    this.raised = 0;
  }
}

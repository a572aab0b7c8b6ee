/**
 * The iterate and its residuals. Bound k has a distance s[k] > 0 and a multiplier z[k]; σ is its sign and
 * β its value. At an optimum s ∘ z = 0 and these vanish:
 *
 *     row = b - Ax      bound = σ(x - β) - s      dual = c + Qx - Aᵀy - Σ σz
 *
 * s is kept apart from x, so it stays accurate when it is tiny beside β.
 */
import type { Residuals } from "../result.js";
import { dot, maxAbs } from "../sparse/vector.js";
import type { StandardForm } from "./standard-form.js";

/** A point, or a direction from one. */
export interface Point {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly s: Float64Array;
  readonly z: Float64Array;
}

export function allocatePoint({ a, bounds }: StandardForm): Point {
  return {
    x: new Float64Array(a.numCols),
    y: new Float64Array(a.numRows),
    s: new Float64Array(bounds.count),
    z: new Float64Array(bounds.count),
  };
}

export function copyPoint(from: Point, to: Point): void {
  to.x.set(from.x);
  to.y.set(from.y);
  to.s.set(from.s);
  to.z.set(from.z);
}

/** A point with what the loop and the step rules need to know of it. `update` keeps the two in step. */
export class Iterate {
  readonly form: StandardForm;
  readonly point: Point;
  readonly row: Float64Array;
  readonly bound: Float64Array;
  readonly dual: Float64Array;
  /** c + Qx. For a linear program this is c itself. */
  readonly gradient: Float64Array;
  objective = 0;
  /** The mean of s ∘ z. */
  mu = 0;
  /** The largest entries of the row and bound residuals, and of the dual one. */
  primalNorm = 0;
  dualNorm = 0;
  /** Cheap estimates by norms. They steer the loop and prove nothing. */
  residuals: Residuals = { primal: Infinity, dual: Infinity, gap: Infinity };

  constructor(form: StandardForm) {
    this.form = form;
    this.point = allocatePoint(form);
    this.row = new Float64Array(form.a.numRows);
    this.bound = new Float64Array(form.bounds.count);
    this.dual = new Float64Array(form.a.numCols);
    this.gradient = form.q ? new Float64Array(form.a.numCols) : form.c;
  }

  /** Recomputes the rest from `point` and `gradient`. */
  update(): void {
    const { form, point, gradient } = this;
    this.updateRows();
    const complementarity = this.updateBounds();
    const linear = dot(form.c, point.x);
    this.objective = form.offset + (form.q ? 0.5 * (linear + dot(gradient, point.x)) : linear);
    this.mu = complementarity / Math.max(1, form.bounds.count);
    this.primalNorm = Math.max(maxAbs(this.row), maxAbs(this.bound));
    this.dualNorm = maxAbs(this.dual);
    this.residuals = {
      primal: this.primalNorm / (1 + maxAbs(point.x)),
      dual: this.dualNorm / (1 + Math.max(maxAbs(gradient), maxAbs(point.y))),
      gap: complementarity / (1 + Math.abs(this.objective)),
    };
  }

  /** row = b - Ax and dual = gradient - Aᵀy, in one pass over A. */
  private updateRows(): void {
    const { numCols, starts, indices, values } = this.form.a;
    const { x, y } = this.point;
    const { row, dual, gradient } = this;
    row.set(this.form.b);
    for (let j = 0; j < numCols; j++) {
      const xj = x[j];
      let sum = gradient[j];
      for (let p = starts[j], end = starts[j + 1]; p < end; p++) {
        const i = indices[p];
        const value = values[p];
        row[i] -= value * xj;
        sum -= value * y[i];
      }
      dual[j] = sum;
    }
  }

  /** Adds the bounds' part to the residuals, and returns Σ s|z|. */
  private updateBounds(): number {
    const { count, column, sign, value } = this.form.bounds;
    const { x, s, z } = this.point;
    const { bound, dual } = this;
    let complementarity = 0;
    for (let k = 0; k < count; k++) {
      const j = column[k];
      dual[j] -= sign[k] * z[k];
      const residual = sign[k] * (x[j] - value[k]) - s[k];
      // What is below the rounding of x cannot be removed, and would swamp a tiny s.
      bound[k] = Math.abs(residual) > Number.EPSILON * (Math.abs(x[j]) + s[k]) ? residual : 0;
      complementarity += s[k] * Math.abs(z[k]);
    }
    return complementarity;
  }
}

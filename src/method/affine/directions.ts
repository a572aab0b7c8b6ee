/**
 * System (3) at the iterate, for two right-hand sides. With the weights W and the gradient r = c + Qx:
 *
 *     descent   A W Aᵀ u = A W r      d = W (Aᵀu - r)      the paper's u(x) and s(x), so A d = 0
 *     repair    A W Aᵀ v = b - Ax     e = W Aᵀv            the least change with A (x + e) = b
 *
 * u is found as a correction to the last dual estimate. That leaves it the same, but the right-hand side then
 * vanishes at the optimum, so rounding errors shrink as fast as λ grows.
 */
import type { Run } from "../../run.js";
import { addTransposedProduct } from "../../sparse/csc.js";
import { addScaled } from "../../sparse/vector.js";
import type { NewtonSystem, NewtonTask } from "../../system/newton.js";
import type { Iterate } from "../point.js";
import { typicalSizes } from "../regularisation.js";
import type { Extent } from "./step-length.js";
import { T } from "./t.js";

export class Directions {
  readonly descent: Float64Array;
  readonly repair: Float64Array;
  readonly u: Float64Array;
  readonly v: Float64Array;
  /** False if b - Ax is below the accuracy of the solves. The repair is then zero. */
  repairs = false;
  error = 0;
  private readonly iterate: Iterate;
  private readonly system: NewtonSystem;
  private readonly run: Run;
  private readonly theta: Float64Array;
  private readonly f: Float64Array;
  private readonly f2: Float64Array;
  private readonly du: Float64Array;
  private readonly noRows: Float64Array;
  /** The size of Φ's largest term's root at the last iterate: about 1/λ. */
  private scale = Infinity;

  constructor(iterate: Iterate, system: NewtonSystem, run: Run) {
    const { numRows, numCols } = iterate.form.a;
    this.iterate = iterate;
    this.system = system;
    this.run = run;
    this.descent = new Float64Array(numCols);
    this.repair = new Float64Array(numCols);
    this.theta = new Float64Array(numCols);
    this.f = new Float64Array(numCols);
    this.f2 = new Float64Array(numCols);
    this.u = new Float64Array(numRows);
    this.v = new Float64Array(numRows);
    this.du = new Float64Array(numRows);
    this.noRows = new Float64Array(numRows);
  }

  async compute(least: number): Promise<void> {
    const { iterate, system, run, u } = this;
    const sizes = typicalSizes(iterate);
    this.setInverseWeights(Math.max(sizes.x, 1));
    this.scale = Math.min(this.scale, sizes.x * sizes.z);
    await system.setWeights(this.theta, (T.delta * this.scale * sizes.x) / sizes.z, run);
    const floor = Math.max(
      T.floor * Math.min(run.settings.tolerance, 1e-6) * Math.min(1, sizes.x),
      1e-15 * sizes.x,
    );
    const rowTolerance = Math.max(floor, T.eta * iterate.primalNorm);
    this.repairs = iterate.primalNorm > 10 * floor;
    const tasks: NewtonTask[] = [];
    if (this.repairs) {
      const { count, column, sign } = iterate.form.bounds;
      this.f2.fill(0);
      for (let k = 0; k < count; k++)
        this.f2[column[k]] += (sign[k] * iterate.bound[k]) / iterate.point.s[k] ** 2;
      tasks.push({
        f: this.f2,
        g: iterate.row,
        dx: this.repair,
        dy: this.v,
        rowTolerance,
        columnTolerance: rowTolerance / sizes.x ** 2,
      });
    } else {
      this.repair.fill(0);
      this.v.fill(0);
    }
    u.set(iterate.point.y);
    for (let round = 0; round < 3; round++) {
      const assumed = this.scale;
      this.f.set(iterate.gradient);
      addTransposedProduct(iterate.form.a, u, -1, this.f);
      tasks.push({
        f: this.f,
        g: this.noRows,
        dx: this.descent,
        dy: this.du,
        rowTolerance: rowTolerance * assumed,
        columnTolerance: Math.max(1e-15 * sizes.z, ((rowTolerance * sizes.z) / sizes.x) * 1e-2),
      });
      this.error = await system.solve(tasks, run);
      addScaled(this.du, 1, u);
      const { norm, fall } = this.extent(this.descent, 0);
      this.scale = Math.max(fall, 0.1 * norm, least);
      if (!(this.scale < 0.02 * assumed)) break;
      tasks.length = 0;
    }
  }

  extent(p: Float64Array, share: number): Extent {
    const { count, column, sign } = this.iterate.form.bounds;
    const { s } = this.iterate.point;
    const { bound } = this.iterate;
    const { theta } = this;
    let sum = 0;
    let fall = 0;
    for (let j = 0; j < p.length; j++) sum += theta[j] * p[j] * p[j];
    for (let k = 0; k < count; k++) {
      const own = (sign[k] * p[column[k]]) / s[k];
      const all = own + (share * bound[k]) / s[k];
      sum += all * all - own * own;
      fall = Math.max(fall, -all);
    }
    return { norm: Math.max(Math.sqrt(Math.max(0, sum)), fall), fall };
  }

  /** Θ = 1/w = Σ 1/s² over a column's bounds. */
  private setInverseWeights(typical: number): void {
    const { count, column } = this.iterate.form.bounds;
    const { x, s } = this.iterate.point;
    const { theta } = this;
    theta.fill(0);
    for (let k = 0; k < count; k++) theta[column[k]] += 1 / (s[k] * s[k]);
    for (let j = 0; j < x.length; j++) {
      const reach = (theta[j] > 0 ? T.far : T.free) * Math.max(Math.abs(x[j]), typical);
      theta[j] = Math.max(theta[j], 1 / (reach * reach));
    }
  }
}

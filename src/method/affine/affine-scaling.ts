import type { Run } from "../../run.js";
import { addTransposedProduct } from "../../sparse/csc.js";
import { addScaled, dot } from "../../sparse/vector.js";
import type { NewtonSystem } from "../../system/newton.js";
import type { Iterate } from "../point.js";
import { typicalSizes } from "../regularisation.js";
import type { StepRule } from "../rule.js";
import { Directions } from "./directions.js";
import { startAt, startInside } from "./start.js";
import type { StepLength } from "./step-length.js";
import { T } from "./t.js";

export class AffineScaling implements StepRule {
  patience: number;
  private readonly iterate: Iterate;
  private readonly system: NewtonSystem;
  private readonly length: StepLength;
  private readonly run: Run;
  private readonly caution: number;
  private readonly directions: Directions;
  private readonly work: Float64Array;
  private lambda = 0;
  private alpha = 0;
  private steps = 0;
  private nextFace = 5;
  private lastGap = Infinity;
  private ratio = 1;
  private blocked = 0;

  constructor(iterate: Iterate, system: NewtonSystem, length: StepLength, run: Run, caution: number) {
    this.iterate = iterate;
    this.system = system;
    this.length = length;
    this.run = run;
    this.caution = caution;
    this.directions = new Directions(iterate, system, run);
    this.work = new Float64Array(iterate.form.a.numCols);
    this.patience =
      T.pat *
      (run.settings.method === "dikin" ? 2 + Math.sqrt(iterate.form.a.numCols) / 5 : 1) *
      (iterate.form.q ? 5 : 1);
  }

  async start(x: Float64Array | undefined): Promise<void> {
    const { iterate, system, run, caution } = this;
    if (!(x && caution === 0 && startAt(iterate, x))) await startInside(iterate, x, system, run, caution);
    else this.nextFace = Infinity;
    await this.survey();
  }

  async step(): Promise<number | undefined> {
    const { lambda, alpha, work, directions } = this;
    const { form, point, bound } = this.iterate;
    if (!Number.isFinite(lambda + alpha) || lambda + alpha === 0 || this.blocked > 10) return undefined;
    for (let j = 0; j < work.length; j++)
      work[j] = lambda * directions.descent[j] + alpha * directions.repair[j];
    addScaled(work, 1, point.x);
    const { count, column, sign } = form.bounds;
    const { s } = point;
    let fall = 0;
    for (let k = 0; k < count; k++) {
      const change = sign[k] * work[column[k]] + alpha * bound[k];
      fall = Math.max(fall, -change / s[k]);
      s[k] = Math.max(s[k] + change, 1e-16 * s[k], 1e-60);
    }
    this.steps++;
    await this.survey();
    return Math.min(1, fall);
  }

  suggestsFace(): boolean {
    const { gap, primal, dual } = this.iterate.residuals;
    if (!T.face || this.steps < this.nextFace) return false;
    const worst = Math.max(gap, primal, dual);
    if (!this.iterate.form.q && worst > T.gap) return false;
    if (worst > 0.1 * this.lastGap && this.steps < 1.3 * this.nextFace + 10) return false;
    this.lastGap = worst;
    this.nextFace = this.steps + 3;
    return true;
  }

  isActive(k: number): boolean {
    const { s, z } = this.iterate.point;
    return z[k] > T.ind * this.ratio * s[k];
  }

  private async survey(): Promise<void> {
    const { iterate, directions, work, run } = this;
    const { form, point, gradient } = iterate;
    if (form.q) {
      await this.system.engine.multiplyHessian(point.x, gradient, run);
      addScaled(form.c, 1, gradient);
    }
    const gap = iterate.residuals.gap;
    iterate.update();
    const least = (1e-4 * run.settings.tolerance * (1 + Math.abs(iterate.objective))) / work.length;
    await directions.compute(least);
    const d = directions.extent(directions.descent, 0);
    const e = directions.extent(directions.repair, +directions.repairs);
    let limit = Infinity;
    if (form.q) {
      await this.system.engine.multiplyHessian(directions.descent, work, run);
      const curvature = dot(directions.descent, work);
      if (curvature > 0) limit = d.norm ** 2 / curvature;
    }
    let gamma = 0;
    if (e.fall <= T.safe) {
      this.alpha = +directions.repairs;
      this.lambda = d.norm > 0 ? Math.min((1 - e.fall) * this.length(d, gap), limit) : 0;
      this.blocked = 0;
    } else {
      gamma = Math.max(T.kappa * d.fall, (T.kappa * d.norm) / Math.sqrt(work.length), least, 1 / limit);
      if (iterate.residuals.primal < (T.small ?? 0) * run.settings.tolerance) gamma /= e.fall;
      for (let j = 0; j < work.length; j++) work[j] = directions.descent[j] + gamma * directions.repair[j];
      const p = directions.extent(work, gamma);
      this.lambda = Math.min(this.length(p, T.ig ?? gap), T.inf / p.fall, 1 / gamma);
      this.alpha = this.lambda * gamma;
      this.blocked = this.alpha < 1e-6 ? this.blocked + 1 : 0;
    }
    point.y.set(directions.u);
    addScaled(directions.v, gamma, point.y);
    work.set(gradient);
    addTransposedProduct(form.a, point.y, -1, work);
    const { count, column, sign } = form.bounds;
    for (let k = 0; k < count; k++) point.z[k] = Math.max(0, sign[k] * work[column[k]]);
    iterate.update();
    const sizes = typicalSizes(iterate);
    this.ratio = sizes.z / sizes.x;
    if (T.log)
      console.log(
        this.steps,
        iterate.objective.toExponential(8),
        ...Object.entries({
          ...iterate.residuals,
          rp: iterate.primalNorm,
          dn: d.norm,
          df: d.fall,
          ef: e.fall,
          al: this.alpha,
          err: directions.error,
          x: sizes.x,
          z: sizes.z,
        }).map(([k, v]) => k + " " + v.toExponential(1)),
      );
  }
}

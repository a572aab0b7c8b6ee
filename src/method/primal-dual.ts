/**
 * The primal-dual rule. Its weights are s/z, which is x²/μ on the central path. One factor serves the
 * affine-scaling direction, Mehrotra's corrector and Gondzio's.
 */
import type { Run } from "../run.js";
import { addProduct } from "../sparse/csc.js";
import { addScaled } from "../sparse/vector.js";
import type { NewtonSystem } from "../system/newton.js";
import {
  affineTarget,
  completeDirection,
  gondzioTarget,
  mehrotraTarget,
  muAfter,
  reducedRhs,
  safeSteps,
  type Direction,
} from "./direction.js";
import { allocatePoint, type Iterate } from "./point.js";
import { Regularisation } from "./regularisation.js";
import type { StepRule } from "./rule.js";
import { leastSquaresPoint, shiftIntoInterior } from "./starting-point.js";
import type { Trail } from "./trail.js";
import { P } from "./tune.js";

/**
 * Steps stay short when the optimum is far larger than the start, as the duals of `liswet` are. A second
 * attempt widens the start by these factors; on ordinary models that would cost a third more iterations.
 */
const WIDE_START = { s: 1e2, z: 1e5 };

export class PrimalDual implements StepRule {
  readonly patience: number;

  private readonly cautious: boolean;
  private readonly iterate: Iterate;
  private readonly system: NewtonSystem;
  private readonly run: Run;
  private readonly trail: Trail | undefined;

  private readonly regularisation: Regularisation;
  private readonly correctors: number;
  private readonly target: Float64Array;
  /** Holds Θ until the weights are set, then each right-hand side. */
  private readonly f: Float64Array;
  private readonly g: Float64Array;
  /** How much of the residuals a full step removes. */
  private share = 1;
  private direction: Direction;
  private trial: Direction;

  constructor(iterate: Iterate, system: NewtonSystem, run: Run, caution: number, trail: Trail | undefined) {
    const { form } = iterate;
    this.iterate = iterate;
    this.cautious = caution > 0;
    this.patience = this.cautious ? 30 : 15;
    this.system = system;
    this.run = run;
    this.trail = trail;
    this.regularisation = new Regularisation(
      iterate,
      run.settings.tolerance,
      caution,
      system.engine.plan.shape.border.length > 0,
    );
    this.correctors = affordableCorrectors(system);
    this.target = new Float64Array(form.bounds.count);
    this.f = new Float64Array(form.a.numCols);
    this.g = new Float64Array(form.a.numRows);
    const unblocked = { primal: 1, dual: 1, primalBlock: -1, dualBlock: -1 };
    this.direction = { ...allocatePoint(form), ...unblocked };
    this.trial = this.correctors > 0 ? { ...allocatePoint(form), ...unblocked } : this.direction;
  }

  async start(x: Float64Array | undefined): Promise<void> {
    if (this.trail?.resume(this.iterate, () => this.update())) return;
    shiftIntoInterior(this.iterate, await leastSquaresPoint(this.iterate, x, this.system, this.run));
    const { s, z } = this.iterate.point;
    for (let k = 0; k < s.length && this.cautious; k++) {
      s[k] *= WIDE_START.s;
      z[k] *= WIDE_START.z;
    }
    this.update();
  }

  async step(): Promise<number | undefined> {
    const { iterate, regularisation, target } = this;
    const { point, mu } = iterate;
    let centre: number;
    for (;;) {
      regularisation.inverseWeights(this.f);
      await this.system.setWeights(this.f, regularisation.delta, this.run, regularisation.cushion);

      this.share = 1;
      affineTarget(point, target);
      await this.solve(this.direction, P.affLoose);
      const { primal, dual } = this.direction;
      centre = mu > 0 ? mu * Math.min(1, muAfter(point, this.direction, primal, dual) / mu) ** P.power : 0;

      const reach = Math.min(primal, dual);
      mehrotraTarget(point, this.direction, centre, reach < P.short ? reach / P.short : 1, target);
      this.share = mu > 0 ? 1 - (P.pace * centre) / mu : 1;
      let error = await this.solve(this.direction, 1);
      if (
        Math.min(this.direction.primal, this.direction.dual) < P.safe * reach ||
        muAfter(point, this.direction, this.direction.primal, this.direction.dual) > P.grow * mu
      ) {
        mehrotraTarget(point, this.direction, centre, 0, target);
        error = await this.solve(this.direction, 1);
      }
      if (P.log)
        console.log(
          "   err",
          error.toExponential(1),
          "aff",
          primal.toFixed(3),
          dual.toFixed(3),
          "cor",
          this.direction.primal.toFixed(3),
          this.direction.dual.toFixed(3),
          "delta",
          regularisation.delta.toExponential(1),
          "x",
          regularisation.primal.toExponential(1),
          "z",
          regularisation.dual.toExponential(1),
          "mu",
          mu.toExponential(1),
          "rp",
          iterate.primalNorm.toExponential(1),
          "rd",
          iterate.dualNorm.toExponential(1),
          "X",
          Math.max(...point.x.slice(0, 1e5).map(Math.abs)).toExponential(0),
          "tol",
          regularisation.rowTolerance.toExponential(0),
          "Y",
          Math.max(...point.y.slice(0, 1e5).map(Math.abs)).toExponential(0),
        );
      if (regularisation.accepts(error)) break;
      if (!regularisation.raise()) {
        if (error === Infinity) return undefined;
        break;
      }
    }
    await this.recentre(centre);
    regularisation.relax(this.direction);
    return this.move();
  }

  /** Its last steps converge so fast that an early projection saves no more than failed ones cost. */
  suggestsFace(): boolean {
    return false;
  }

  /** Tapia's indicator: of s and z, the one that tends to zero fell by the larger share in the last step. */
  isActive(k: number): boolean {
    const { s, z } = this.iterate.point;
    return this.direction.s[k] * z[k] < this.direction.z[k] * s[k];
  }

  /** Gondzio's correctors, for as long as each lengthens the step. */
  private async recentre(centre: number): Promise<void> {
    const further = (step: number): number => Math.min(1, P.ga * step + P.gb);
    for (let round = 0; round < this.correctors; round++) {
      const { direction, trial } = this;
      if (Math.min(direction.primal, direction.dual) > P.enough) return;
      const steps = { primal: further(direction.primal), dual: further(direction.dual) };
      gondzioTarget(this.iterate.point, direction, steps, centre, this.target);
      const error = await this.solve(trial, 1);
      const gain = trial.primal + trial.dual - direction.primal - direction.dual;
      if (!(gain > 0) || !this.regularisation.accepts(error)) return;
      this.direction = trial;
      this.trial = direction;
      if (gain < P.gain * (direction.primal + direction.dual)) return;
    }
  }

  /** Sets d to the direction for `target`, and returns its error as a multiple of the tolerance. */
  private async solve(d: Direction, looseness: number): Promise<number> {
    const { iterate, f, g, target, share, regularisation } = this;
    reducedRhs(iterate, target, share, f);
    for (let i = 0; i < g.length; i++) g[i] = share * iterate.row[i];
    const rowTolerance = looseness * regularisation.rowTolerance;
    const columnTolerance = looseness * regularisation.columnTolerance;
    const task = { f, g, dx: d.x, dy: d.y, rowTolerance, columnTolerance };
    const error = await this.system.solve([task], this.run);
    completeDirection(iterate, target, share, d);
    return error;
  }

  private move(): number {
    const { direction: d } = this;
    const { point, form } = this.iterate;
    let { primal, dual } = safeSteps(point, d);
    // Q ties the dual residual to x, so only equal steps are sure to reduce it.
    if (form.q && P.same) primal = dual = Math.min(primal, dual);
    addScaled(d.x, primal, point.x);
    addScaled(d.s, primal, point.s);
    addScaled(d.y, dual, point.y);
    addScaled(d.z, dual, point.z);
    this.update();
    this.trail?.record(this.iterate);
    return primal;
  }

  private update(): void {
    const { form, point, gradient } = this.iterate;
    if (form.q) {
      gradient.set(form.c);
      addProduct(form.q, point.x, 1, gradient);
    }
    this.iterate.update();
  }
}

/** More correctors where a factor costs many solves. Counts stand in for times, so runs repeat exactly. */
function affordableCorrectors({ engine }: NewtonSystem): number {
  const { shape, symbolic } = engine.plan;
  if (!symbolic) return 0;
  // A flop of the dense factor is about ten times cheaper than one of a sparse pass.
  const factor = symbolic.flops / 10 + 10 * symbolic.nonzeros;
  const solve = 4 * symbolic.nonzeros + 6 * shape.g.values.length + 20 * shape.eliminated.length;
  const wanted = Math.min(P.maxCor, Math.max(P.minCor, Math.floor(Math.log2(1 + factor / solve)) + P.addCor));
  // On a GPU a solve is a run of CG and a read-back, and the factor is the cheap part.
  return engine.onGpu ? Math.min(1, wanted) : wanted;
}

/**
 * The system that every step rule solves, with a diagonal Θ = W⁻¹:
 *
 *     -(Θ + Q) dx + Aᵀ dy = f
 *            A dx +   δ dy = g
 *
 * An eliminated column has dx = w (aᵀdy - f), which leaves K of `types.ts` for dy and the border's dx. Its own
 * equation then holds to rounding, so all error lies in the rows and the border. That error is measured here
 * in f64, whichever back end solved K.
 */
import type { Run } from "../run.js";
import { addProduct, diagonalOf, type Csc } from "../sparse/csc.js";
import { addScaled, maxAbs } from "../sparse/vector.js";

import { P } from "../method/tune.js";
import type { Engine } from "./engine.js";
import { Refiner, type Refinable } from "./refine.js";
import type { SystemShape } from "./types.js";

export interface NewtonTask {
  readonly f: Float64Array;
  readonly g: Float64Array;
  readonly dx: Float64Array;
  readonly dy: Float64Array;
  /** The largest error wanted in a row's equation, and in a border column's. Both positive. */
  readonly rowTolerance: number;
  readonly columnTolerance: number;
}

/** A GPU solve that misses its tolerance by this factor, after refinement, has stalled. */
const STALLED = 10;

/** With a factor, CG needs a handful of iterations. Past this many, one in f64 is the cheaper way on. */
const FADED = 500;

/** Θ = ∞ pins a column. A border column gets this instead, to keep K finite. */
const PINNED = 1e30;

export class NewtonSystem {
  readonly engine: Engine;
  /** The diagonal of Q, if Q is part of this system. */
  readonly curvature: Float64Array | undefined;
  private readonly shape: SystemShape;
  private readonly weights: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly residual: Float64Array;
  private readonly remaining: Float64Array;
  private delta = 0;
  private readonly refiner = new Refiner();
  private readonly reduced: { rhs: Float64Array; solution: Float64Array; tolerance: number }[] = [];

  constructor(engine: Engine, q: Csc | undefined) {
    this.engine = engine;
    this.shape = engine.plan.shape;
    this.curvature = q && diagonalOf(q).map((entry) => Math.max(0, entry));
    this.weights = new Float64Array(this.shape.eliminated.length);
    this.diagonal = new Float64Array(this.shape.size);
    this.remaining = new Float64Array(this.shape.size);
    this.residual = new Float64Array(this.shape.size);
  }

  /**
   * Sets Θ, with Θ + diag(Q) > 0, and δ > 0. The back end also gets `cushion` times each row's diagonal added
   * to it, which keeps rounding from making the factor indefinite, and which refinement removes.
   */
  async setWeights(theta: Float64Array, delta: number, run: Run, cushion = 0): Promise<void> {
    this.splitWeights(theta);
    this.delta = delta;
    this.diagonal.fill(delta, 0, this.shape.numRows);
    if (cushion > 0) this.addCushion(cushion);
    await this.engine.setWeights(this.weights, this.diagonal, run);
  }

  /** Returns the largest error as a multiple of its tolerance: at most 1 when all went well. */
  async solve(tasks: readonly NewtonTask[], run: Run): Promise<number> {
    const { size } = this.shape;
    const before = run.stats.cgIterations;
    const reduced = tasks.map((task, t) => {
      this.reduced[t] ??= { rhs: new Float64Array(size), solution: new Float64Array(size), tolerance: 0 };
      this.reduced[t].tolerance = this.tolerance(task);
      this.reduce(task, this.reduced[t].rhs);
      return this.reduced[t];
    });
    await this.engine.solve(reduced, run);
    let error = 0;
    for (let t = 0; t < tasks.length; t++) {
      error = Math.max(error, await this.finish(tasks[t], reduced[t].solution, reduced[t].rhs, run));
    }
    if (!(error <= STALLED) && (await this.engine.stalled(run))) {
      return this.solve(tasks, run);
    }
    run.stats[this.engine.onGpu ? "gpuSolves" : "cpuSolves"] += tasks.length;
    if (run.stats.preconditioner === "cholesky" && run.stats.cgIterations - before > FADED) {
      await this.engine.handOver("the f32 factor no longer speeds up conjugate gradients.", run);
    }
    return Number.isNaN(error) ? Infinity : error;
  }

  private tolerance({ rowTolerance, columnTolerance }: NewtonTask): number {
    return this.shape.border.length > 0 ? Math.min(rowTolerance, columnTolerance) : rowTolerance;
  }

  private splitWeights(theta: Float64Array): void {
    const { numRows, eliminated, border } = this.shape;
    const { weights, diagonal, curvature } = this;
    for (let k = 0; k < eliminated.length; k++) {
      const j = eliminated[k];
      weights[k] = 1 / (curvature ? theta[j] + curvature[j] : theta[j]);
    }
    for (let k = 0; k < border.length; k++) {
      const j = border[k];
      diagonal[numRows + k] = -Math.min(PINNED, curvature ? theta[j] + curvature[j] : theta[j]);
    }
  }

  private addCushion(share: number): void {
    const { numCols, starts, indices, values } = this.shape.g;
    const { weights, diagonal } = this;
    for (let k = 0; k < numCols; k++) {
      const weight = share * weights[k];
      for (let p = starts[k], end = starts[k + 1]; p < end; p++)
        diagonal[indices[p]] += weight * values[p] * values[p];
    }
  }

  /** rhs = (g + G W f, f on the border). */
  private reduce({ f, g }: NewtonTask, rhs: Float64Array): void {
    const { numRows, eliminated, border } = this.shape;
    const { starts, indices, values } = this.shape.g;
    const { weights } = this;
    rhs.set(g);
    for (let k = 0; k < eliminated.length; k++) {
      const wf = weights[k] * f[eliminated[k]];
      if (wf === 0) continue;
      for (let p = starts[k], end = starts[k + 1]; p < end; p++) rhs[indices[p]] += values[p] * wf;
    }
    for (let k = 0; k < border.length; k++) {
      rhs[numRows + k] = f[border[k]];
    }
  }

  /** Turns K's solution u into dx and dy, refines them, and returns their error. `spare` is scratch. */
  private async finish(task: NewtonTask, u: Float64Array, spare: Float64Array, run: Run): Promise<number> {
    const { residual } = this;
    this.expand(task, u);
    this.rescale(residual, 1 / task.rowTolerance, 1 / task.columnTolerance);
    let error = maxAbs(residual);
    if (!(error > 1)) return error;
    const system: Refinable = {
      approximate: (scaled, solution) => {
        spare.set(scaled);
        this.rescale(spare, task.rowTolerance, task.columnTolerance);
        return this.engine.solve([{ rhs: spare, solution, tolerance: 0.5 * this.tolerance(task) }], run);
      },
      multiply: (v, image) => {
        this.multiply(v, image);
        this.rescale(image, 1 / task.rowTolerance, 1 / task.columnTolerance);
      },
    };
    for (let cycle = 0; cycle < P.cycles && error > 1; cycle++) {
      this.remaining.set(residual);
      await this.refiner.refine(system, this.remaining, u);
      // The refiner's own residual drifts from the true one when the factor is poor, so it is measured anew.
      system.multiply(u, spare);
      addScaled(spare, -1, residual);
      const refined = maxAbs(residual);
      if (!(refined < error)) break;
      this.correct(task, u);
      const drifted = maxAbs(this.remaining) < 0.1 * refined;
      error = refined;
      if (!drifted) break;
    }
    return error;
  }

  /** Sets dx and dy from u, and `residual` from them, in one pass over G. */
  private expand({ f, g, dx, dy }: NewtonTask, u: Float64Array): void {
    const { numRows, eliminated, border } = this.shape;
    const { starts, indices, values } = this.shape.g;
    const { weights, residual } = this;
    residual.set(g);
    for (let k = 0; k < eliminated.length; k++) {
      const j = eliminated[k];
      const start = starts[k];
      const end = starts[k + 1];
      let sum = -f[j];
      for (let p = start; p < end; p++) sum += values[p] * u[indices[p]];
      const step = weights[k] * sum;
      dx[j] = step;
      for (let p = start; p < end; p++) residual[indices[p]] -= values[p] * step;
    }
    for (let i = 0; i < numRows; i++) dy[i] = u[i];
    for (let k = 0; k < border.length; k++) {
      dx[border[k]] = u[numRows + k];
      residual[numRows + k] = f[border[k]];
    }
    this.addBorderProduct(u, -1, residual);
  }

  /** Adds a correction to dx and dy. Forming dx anew from dy would bring its cancellation error back. */
  private correct({ dx, dy }: NewtonTask, u: Float64Array): void {
    const { numRows, eliminated, border } = this.shape;
    const { starts, indices, values } = this.shape.g;
    for (let k = 0; k < eliminated.length; k++) {
      let sum = 0;
      for (let p = starts[k], end = starts[k + 1]; p < end; p++) sum += values[p] * u[indices[p]];
      dx[eliminated[k]] += this.weights[k] * sum;
    }
    for (let i = 0; i < numRows; i++) dy[i] += u[i];
    for (let k = 0; k < border.length; k++) dx[border[k]] += u[numRows + k];
  }

  /** image = K u */
  private multiply(u: Float64Array, image: Float64Array): void {
    const { numCols, starts, indices, values } = this.shape.g;
    const { weights } = this;
    image.fill(0);
    for (let k = 0; k < numCols; k++) {
      const start = starts[k];
      const end = starts[k + 1];
      let sum = 0;
      for (let p = start; p < end; p++) sum += values[p] * u[indices[p]];
      sum *= weights[k];
      for (let p = start; p < end; p++) image[indices[p]] += values[p] * sum;
    }
    this.addBorderProduct(u, 1, image);
  }

  /** out += factor · (F + diag(h)) u */
  private addBorderProduct(u: Float64Array, factor: number, out: Float64Array): void {
    const { numRows, size, coupling } = this.shape;
    for (let i = 0; i < numRows; i++) out[i] += factor * this.delta * u[i];
    if (size === numRows) return;
    addProduct(coupling, u, factor, out);
    for (let i = numRows; i < size; i++) out[i] += factor * this.diagonal[i] * u[i];
  }

  private rescale(v: Float64Array, rows: number, border: number): void {
    const { numRows, size } = this.shape;
    for (let i = 0; i < numRows; i++) v[i] *= rows;
    for (let i = numRows; i < size; i++) v[i] *= border;
  }
}

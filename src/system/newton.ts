/**
 * The system that every step rule solves, with a diagonal Θ = W⁻¹:
 *
 *     -(Θ + Q) dx + Aᵀ dy = f
 *            A dx +  δ dy = g
 *
 * An eliminated column's own equation holds to rounding, so all error lies in the rows and the border. That
 * error is measured and refined here in f64, whichever back end solved K.
 */
import type { Csc } from "../sparse/csc.js";
import { addScaled, maxAbs } from "../sparse/vector.js";
import { Elimination, type Equations } from "./elimination.js";
import { Refiner, type Refinable } from "./refine.js";
import type { SystemSolver } from "./types.js";

export interface NewtonTask extends Equations {
  /** The largest error wanted in a row's equation, and in a border column's. Both positive. */
  readonly rowTolerance: number;
  readonly columnTolerance: number;
}

/** Refinement restarts when rounding has misled it, as on `greenbea`, whose x spans ten orders of magnitude. */
const RESTARTS = 2;

export class NewtonSystem {
  readonly solver: SystemSolver;
  private readonly elimination: Elimination;
  private readonly residual: Float64Array;
  private readonly remaining: Float64Array;
  private readonly refiner = new Refiner();
  private readonly reduced: { rhs: Float64Array; solution: Float64Array; tolerance: number }[] = [];

  private constructor(solver: SystemSolver, elimination: Elimination) {
    this.solver = solver;
    this.elimination = elimination;
    this.residual = new Float64Array(solver.plan.shape.size);
    this.remaining = new Float64Array(solver.plan.shape.size);
  }

  static async create(solver: SystemSolver, q: Csc | undefined): Promise<NewtonSystem> {
    return new NewtonSystem(solver, await Elimination.create(solver.plan.shape, q));
  }

  /** The diagonal of Q, if Q is part of this system. */
  get curvature(): Float64Array | undefined {
    return this.elimination.curvature;
  }

  /**
   * Sets Θ, with Θ + diag(Q) > 0, and δ > 0. The back end also gets `cushion` times each row's diagonal added
   * to it, which keeps rounding from making the factor indefinite, and which refinement removes.
   */
  async setWeights(theta: Float64Array, delta: number, cushion = 0): Promise<void> {
    const { elimination } = this;
    elimination.setWeights(theta, delta);
    const diagonal = cushion > 0 ? elimination.cushioned(cushion) : elimination.diagonal;
    await this.solver.setWeights(elimination.weights, diagonal);
  }

  /** Returns the largest error as a multiple of its tolerance: at most 1 when all went well. */
  async solve(tasks: readonly NewtonTask[]): Promise<number> {
    const { solver } = this;
    const { size } = solver.plan.shape;
    const reduced = tasks.map((task, t) => {
      this.reduced[t] ??= { rhs: new Float64Array(size), solution: new Float64Array(size), tolerance: 0 };
      this.reduced[t].tolerance = this.tolerance(task);
      this.elimination.reduce(task, this.reduced[t].rhs);
      return this.reduced[t];
    });
    await solver.solve(reduced);
    let error = 0;
    for (let t = 0; t < tasks.length; t++) {
      error = Math.max(error, await this.finish(tasks[t], reduced[t].solution, reduced[t].rhs));
    }
    if (!(await solver.settle(tasks.length, error))) return this.solve(tasks);
    return Number.isNaN(error) ? Infinity : error;
  }

  dispose(): void {
    this.solver.dispose();
    this.elimination.dispose();
  }

  private tolerance({ rowTolerance, columnTolerance }: NewtonTask): number {
    return this.solver.plan.shape.border.length > 0 ? Math.min(rowTolerance, columnTolerance) : rowTolerance;
  }

  /** Turns K's solution u into dx and dy, refines them, and returns their error. `spare` is scratch. */
  private async finish(task: NewtonTask, u: Float64Array, spare: Float64Array): Promise<number> {
    const { elimination, residual, remaining } = this;
    elimination.expand(task, u, residual);
    this.rescale(residual, 1 / task.rowTolerance, 1 / task.columnTolerance);
    let error = maxAbs(residual);
    for (let restart = 0; restart <= RESTARTS && error > 1; restart++) {
      const system = this.inTolerances(task, spare);
      remaining.set(residual);
      await this.refiner.refine(system, remaining, u);
      // The refiner's own residual drifts from the true one when the factor is poor, so it is measured anew.
      system.multiply(u, spare);
      addScaled(spare, -1, residual);
      const refined = maxAbs(residual);
      if (!(refined < error)) break;
      elimination.correct(task);
      error = refined;
      if (maxAbs(remaining) > 0.1 * refined) break;
    }
    return error;
  }

  /** K with each equation divided by its tolerance. */
  private inTolerances(task: NewtonTask, rhs: Float64Array): Refinable {
    return {
      approximate: (residual, solution) => {
        rhs.set(residual);
        this.rescale(rhs, task.rowTolerance, task.columnTolerance);
        return this.solver.solve([{ rhs, solution, tolerance: 0.5 * this.tolerance(task) }]);
      },
      multiply: (u, image) => {
        this.elimination.multiply(u, image);
        this.rescale(image, 1 / task.rowTolerance, 1 / task.columnTolerance);
      },
    };
  }

  private rescale(v: Float64Array, rows: number, border: number): void {
    const { numRows, size } = this.solver.plan.shape;
    for (let i = 0; i < numRows; i++) v[i] *= rows;
    for (let i = numRows; i < size; i++) v[i] *= border;
  }
}

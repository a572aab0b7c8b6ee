/**
 * A point of the homogeneous self-dual embedding, which needs no feasible start and leads to a certificate where there
 * is no optimum. Each finite bound is a *side* of Gx - h = s ≥ 0, with a multiplier z ≥ 0. An equation is simply two
 * sides: the embedding needs no interior. The point is rescaled to τ = 1 after each step, so it is one of the problem
 * itself, with residuals rd = Qx + c - Gᵀz and rp = Gx - h - s.
 */
import type { Int, Real } from "../../portable.js";
import { clear, copy, larger, smaller } from "./machine.js";
import type { DenseProblem } from "./problem.js";
import type { Units } from "./units.js";

/** A certificate is worth a try once the iterate shows that no solution lies within this many units. */
const FAR = 30;

export class Iterate {
  /** For each constraint: Cx; its sides' multipliers, summed with their signs; Σ z / s; and 1 if it seems to be active. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly weights: Float64Array;
  readonly active: Uint8Array;
  readonly dualResidual: Float64Array;
  numSides: Int = 0;
  /** For each side. The sign is 1 for a lower bound. */
  readonly constraints: Int32Array;
  readonly signs: Float64Array;
  readonly slacks: Float64Array;
  readonly inverseSlacks: Float64Array;
  readonly multipliers: Float64Array;
  readonly primalResidual: Float64Array;
  /** The slack of the embedding's inequality for the gap. */
  kappa: Real = 0;
  /** What the products s z would be, had they fallen as the residuals have. */
  lag: Real = 0;
  /** What `evaluate` finds. `gap` bounds the relative distance between the two objectives. */
  gap: Real = 0;
  seemsInfeasible: boolean = false;
  seemsUnbounded: boolean = false;
  private readonly problem: DenseProblem;
  private readonly units: Units;
  private readonly bounds: Float64Array;
  private readonly prices: Float64Array;

  constructor(problem: DenseProblem, units: Units) {
    const { width, length } = problem;
    this.problem = problem;
    this.units = units;
    this.x = new Float64Array(length);
    this.y = new Float64Array(length);
    this.weights = new Float64Array(length);
    this.active = new Uint8Array(length);
    this.dualResidual = new Float64Array(width);
    this.prices = new Float64Array(width);
    this.constraints = new Int32Array(2 * length);
    this.signs = new Float64Array(2 * length);
    this.bounds = new Float64Array(2 * length);
    this.slacks = new Float64Array(2 * length);
    this.inverseSlacks = new Float64Array(2 * length);
    this.multipliers = new Float64Array(2 * length);
    this.primalResidual = new Float64Array(2 * length);
  }

  /** At the x within its bounds that is nearest 0, with all products s z equal. */
  start(): void {
    const { problem, x } = this;
    const { numCols, length, lower, upper } = problem;
    for (let j = 0; j < numCols; j++) x[j] = smaller(larger(0, lower[j]), upper[j]);
    problem.extendToRows(x);
    this.numSides = 0;
    this.kappa = this.units.objective;
    this.lag = this.units.objective;
    this.markEquations();
    for (let k = 0; k < length; k++) {
      if (lower[k] > -Infinity) this.addSide(k, 1, lower[k]);
      if (upper[k] < Infinity) this.addSide(k, -1, upper[k]);
    }
  }

  /** Makes the equations active, and nothing else. */
  markEquations(): void {
    const { length, lower, upper } = this.problem;
    for (let k = 0; k < length; k++) this.active[k] = lower[k] === upper[k] ? 1 : 0;
  }

  /** Finds y, the weights and the residuals, and what they suggest. */
  evaluate(): void {
    const { x, y, weights, numSides, constraints, signs, bounds, slacks, inverseSlacks, multipliers } = this;
    clear(y, 0, y.length);
    clear(weights, 0, y.length);
    let errors: Real = 0;
    let excess: Real = 0;
    for (let p = 0; p < numSides; p++) {
      const k = constraints[p];
      const residual = signs[p] * (x[k] - bounds[p]) - slacks[p];
      this.primalResidual[p] = residual;
      inverseSlacks[p] = 1 / slacks[p];
      y[k] += signs[p] * multipliers[p];
      weights[k] += multipliers[p] * inverseSlacks[p];
      errors += multipliers[p] * (slacks[p] + Math.abs(residual));
      excess += signs[p] * multipliers[p] * bounds[p];
    }
    this.evaluateColumns(errors, excess);
  }

  private evaluateColumns(errors: Real, excess: Real): void {
    const { x, y, prices, dualResidual, units } = this;
    const { shape, numCols, width, cost, rows, hessian } = this.problem;
    copy(prices, y, 0, width);
    rows.addRows(prices, 0, y, width);
    copy(dualResidual, cost, 0, width);
    if (shape.hessianEntries.length > 0) hessian.addRows(dualResidual, 0, x, 0);
    let objective: Real = 0;
    let slope: Real = 0;
    let leak: Real = 0;
    let drift: Real = 0;
    let isFar = false;
    for (let j = 0; j < numCols; j++) {
      objective += 0.5 * x[j] * (cost[j] + dualResidual[j]);
      slope += x[j] * cost[j];
      leak += Math.abs(prices[j]) * units.sizes[j];
      dualResidual[j] -= prices[j];
      drift += x[j] * dualResidual[j];
      if (Math.abs(x[j]) > FAR * units.sizes[j]) isFar = true;
    }
    this.gap = (errors + Math.abs(drift)) / (units.objective + Math.abs(objective));
    this.seemsInfeasible = excess > FAR * leak;
    // The objective has fallen, and it is the dual residual that accounts for the fall, not the multipliers.
    this.seemsUnbounded = isFar && slope < 0 && drift < 0.1 * slope;
  }

  private addSide(k: Int, sign: Real, bound: Real): void {
    const p = this.numSides++;
    this.constraints[p] = k;
    this.signs[p] = sign;
    this.bounds[p] = bound;
    this.slacks[p] = larger(Math.abs(this.x[k] - bound), this.units.sizes[k]);
    this.multipliers[p] = this.units.objective / this.slacks[p];
  }
}

/**
 * A step of Mehrotra's predictor-corrector method on the embedding. Let N(η, t) be the ordinary Newton direction:
 *
 *     Q dx - Gᵀdz = -η rd,    G dx - ds = -η rp,    z ds + s dz = s t.
 *
 * The embedding's direction is N(η, t) + dτ N(1, -2z), plus dτ times the iterate, which the rescaling takes out again.
 * Written so, no right-hand side holds h or c, whose rounding errors the weights z / s would blow up.
 */
import type { Real } from "../../portable.js";
import type { Factor } from "./factor.js";
import type { Iterate } from "./iterate.js";
import { clear, dot, larger, smaller } from "./machine.js";
import type { DenseProblem } from "./problem.js";

/** The share of the way to the boundary that a step goes. */
const STEP_SHARE = 0.99;

/**
 * In a QP the residuals may fall much faster than the products s z. An equation's slacks are its residuals, so its
 * weights would then swamp Q. Below this share of the products, the residuals wait.
 */
const LEAST_LAG = 0.1;

class Direction {
  /** C dx */
  readonly dx: Float64Array;
  readonly ds: Float64Array;
  readonly dz: Float64Array;

  constructor({ length }: DenseProblem) {
    this.dx = new Float64Array(length);
    this.ds = new Float64Array(2 * length);
    this.dz = new Float64Array(2 * length);
  }
}

export class Stepper {
  private readonly problem: DenseProblem;
  private readonly iterate: Iterate;
  private readonly factor: Factor;
  private readonly targets: Float64Array;
  private readonly main: Direction;
  private readonly perTau: Direction;

  constructor(problem: DenseProblem, iterate: Iterate, factor: Factor) {
    this.problem = problem;
    this.iterate = iterate;
    this.factor = factor;
    this.targets = new Float64Array(2 * problem.length);
    this.main = new Direction(problem);
    this.perTau = new Direction(problem);
  }

  /** Returns the step's length, where 1 is Newton's. A *rate* is a change relative to what changes. */
  step(): Real {
    const { targets, main, iterate } = this;
    const { numSides, kappa, slacks, inverseSlacks, multipliers } = iterate;
    const products = kappa + dot(slacks, 0, multipliers, 0, numSides);
    for (let p = 0; p < numSides; p++) targets[p] = -2 * multipliers[p];
    // This is κ plus some squares, and so less than κ only by rounding.
    const stiffness = larger(kappa, products - this.newton(1, this.perTau));

    for (let p = 0; p < numSides; p++) targets[p] = -multipliers[p];
    let dTau = this.newton(1, main) / stiffness;
    let kappaRate = -1 - dTau;
    const left = 1 - 1 / larger(1, this.findRates(dTau, kappaRate));

    const sigma = left * left * left;
    const centre = (sigma * products) / (numSides + 1);
    const kappaCross = kappaRate * dTau;
    let cross = kappa * kappaCross;
    for (let p = 0; p < numSides; p++) {
      const term = multipliers[p] * main.ds[p] * main.dz[p];
      cross += term * slacks[p];
      targets[p] = centre * inverseSlacks[p] - multipliers[p] - term;
    }
    const eta = (1 - sigma) * smaller(1, (iterate.lag * (numSides + 1)) / (LEAST_LAG * products));
    dTau = (this.newton(eta, main) - cross) / stiffness;
    kappaRate = centre / kappa - 1 - kappaCross - dTau;
    const length = STEP_SHARE / larger(STEP_SHARE, this.findRates(dTau, kappaRate));
    iterate.lag *= (1 - length * eta) / (1 + length * dTau) ** 2;
    this.move(length, dTau, kappaRate);
    return length;
  }

  /** N(η, targets). Returns dxᵀrd + dzᵀrp. */
  private newton(eta: Real, { dx, ds, dz }: Direction): Real {
    const { targets } = this;
    const { numCols } = this.problem;
    const { numSides, constraints, signs, inverseSlacks, multipliers, primalResidual, dualResidual } =
      this.iterate;
    clear(dx, 0, dx.length);
    for (let j = 0; j < numCols; j++) dx[j] = -eta * dualResidual[j];
    for (let p = 0; p < numSides; p++) {
      const pull = multipliers[p] * inverseSlacks[p] * eta * primalResidual[p];
      dx[constraints[p]] += signs[p] * (targets[p] - pull);
    }
    this.factor.solveInPlace(dx);
    for (let p = 0; p < numSides; p++) {
      ds[p] = signs[p] * dx[constraints[p]] + eta * primalResidual[p];
      dz[p] = targets[p] - multipliers[p] * inverseSlacks[p] * ds[p];
    }
    return dot(dx, 0, dualResidual, 0, numCols) + dot(dz, 0, primalResidual, 0, numSides);
  }

  /** Turns the main direction's ds and dz into the embedding's rates. Returns the fastest rate of decrease. */
  private findRates(dTau: Real, kappaRate: Real): Real {
    const { ds, dz } = this.main;
    const { ds: tauDs, dz: tauDz } = this.perTau;
    const { numSides, inverseSlacks, multipliers } = this.iterate;
    let least = smaller(dTau, kappaRate);
    for (let p = 0; p < numSides; p++) {
      ds[p] = (ds[p] + dTau * tauDs[p]) * inverseSlacks[p] + dTau;
      dz[p] = (dz[p] + dTau * tauDz[p]) / multipliers[p] + dTau;
      least = smaller(least, smaller(ds[p], dz[p]));
    }
    return -least;
  }

  /** A constraint then seems active if a slack of it fell faster than its multiplier: Tapia's test, which has no units. */
  private move(length: Real, dTau: Real, kappaRate: Real): void {
    const { problem, iterate, perTau } = this;
    const { dx, ds, dz } = this.main;
    const { x, active, numSides, constraints, slacks, multipliers } = iterate;
    const rescale = 1 / (1 + length * dTau);
    for (let j = 0; j < problem.numCols; j++) x[j] += length * rescale * (dx[j] + dTau * perTau.dx[j]);
    problem.extendToRows(x);
    iterate.kappa *= (1 + length * kappaRate) * rescale;
    iterate.markEquations();
    for (let p = 0; p < numSides; p++) {
      slacks[p] *= (1 + length * ds[p]) * rescale;
      multipliers[p] *= (1 + length * dz[p]) * rescale;
      active[constraints[p]] |= ds[p] < dz[p] ? 1 : 0;
    }
  }
}

/**
 * Turns the iterate into a candidate answer, and refines that until it is a proof. With weights D that are huge on the
 * active constraints, each round takes the errors e = Qx + c - Cᵀy, and p = Cx - b on those constraints, and sets
 *
 *     K dx = -e - CᵀD p,    x += dx,    y -= D (p + C dx).
 *
 * This is the proximal method of multipliers, and a round gains many digits. A Farkas vector is the case
 * x = c = b = 0, and a ray the case y = c = b = 0.
 */
import type { Real } from "../../portable.js";
import type { Factor } from "./factor.js";
import type { Iterate } from "./iterate.js";
import type { Judge } from "./judge.js";
import { larger, smaller } from "./machine.js";
import type { DenseProblem } from "./problem.js";
import type { Units } from "./units.js";

export enum Candidate {
  /** The optimum on the face of the active constraints, which is exact to rounding. */
  Face,
  /** The iterate itself, rid of its dual residual. It needs no guess of what is active. */
  Interior,
  Farkas,
  Ray,
}

/** The weight of an active constraint, in the problem's units. Near ε^-½, it balances its own error against rounding. */
const STIFFNESS = 1e7;

const MAX_ROUNDS = 8;

/** Rounds go on while each cuts the error to this share. */
const PROGRESS = 0.3;

/** In a certificate, an entry below this share of the largest is noise where there should be a zero. */
const CUT = 1e-12;

export class Refiner {
  private readonly problem: DenseProblem;
  private readonly units: Units;
  private readonly factor: Factor;
  private readonly judge: Judge;
  /** 1 for a constraint that is held at its goal, which is b. */
  private readonly held: Uint8Array;
  private readonly weights: Float64Array;
  private readonly goals: Float64Array;
  private readonly misses: Float64Array;
  private readonly dx: Float64Array;

  constructor(problem: DenseProblem, units: Units, factor: Factor, judge: Judge) {
    this.problem = problem;
    this.units = units;
    this.factor = factor;
    this.judge = judge;
    this.held = new Uint8Array(problem.length);
    this.weights = new Float64Array(problem.length);
    this.goals = new Float64Array(problem.length);
    this.misses = new Float64Array(problem.length);
    this.dx = new Float64Array(problem.length);
  }

  /** Whether the judge now has a proof of this kind. */
  prove(kind: Candidate, iterate: Iterate): boolean {
    this.propose(kind, iterate);
    let previous: Real = Infinity;
    for (let round = 0; round <= MAX_ROUNDS; round++) {
      if (round === 1) this.factorise(kind, iterate);
      if (round > 0) this.correct(kind);
      if (kind === Candidate.Ray) this.tidyRay();
      else this.tidy(kind);
      const error = this.errorOf(kind);
      // A face's first point may pass and still be far from exact.
      if (error <= 1 && (round > 0 || kind !== Candidate.Face)) return true;
      if (!(error < Infinity) || (round > 1 && error > PROGRESS * previous)) return false;
      previous = error;
    }
    return false;
  }

  private propose(kind: Candidate, { x, y, active }: Iterate): void {
    const { held, goals } = this;
    const { point, duals } = this.judge;
    const { length, lower, upper } = this.problem;
    for (let k = 0; k < length; k++) {
      held[k] = kind === Candidate.Interior ? 0 : active[k];
      point[k] = kind === Candidate.Farkas ? 0 : x[k];
      duals[k] = kind === Candidate.Interior || (kind !== Candidate.Ray && held[k] !== 0) ? y[k] : 0;
      goals[k] = kind === Candidate.Face ? (y[k] > 0 ? lower[k] : upper[k]) : 0;
    }
  }

  private factorise(kind: Candidate, iterate: Iterate): void {
    const { weights, held, units } = this;
    const { numCols, length } = this.problem;
    for (let k = 0; k < length; k++) {
      const share: Real = held[k] !== 0 ? STIFFNESS : k < numCols ? 1 / STIFFNESS : 0;
      if (kind === Candidate.Interior) weights[k] = iterate.weights[k];
      // A small multiplier then moves little, and keeps its sign.
      else if (kind === Candidate.Farkas) weights[k] = Math.abs(this.judge.duals[k]) / units.sizes[k];
      else weights[k] = (share * units.objective) / units.sizes[k] ** 2;
    }
    this.factor.update(weights, units, kind !== Candidate.Farkas);
  }

  /** Keeps x within its bounds, and the rows' multipliers to the signs that they may have. */
  private tidy(kind: Candidate): void {
    const { problem, held, goals } = this;
    const { numCols, width, length, lower, upper } = problem;
    const { point, duals } = this.judge;
    const { sizes } = this.units;
    let largest: Real = 0;
    if (kind === Candidate.Farkas) {
      for (let k = width; k < length; k++) largest = larger(largest, Math.abs(duals[k]) * sizes[k]);
    } else {
      for (let j = 0; j < numCols; j++)
        point[j] = held[j] !== 0 ? goals[j] : smaller(larger(point[j], lower[j]), upper[j]);
    }
    for (let k = width; k < length; k++) {
      const isOpen = !Number.isFinite(problem.boundOf(k, duals[k]));
      if (isOpen || Math.abs(duals[k]) * sizes[k] < CUT * largest) duals[k] = 0;
    }
  }

  private tidyRay(): void {
    const { problem } = this;
    const { point } = this.judge;
    const { sizes } = this.units;
    let largest: Real = 0;
    for (let j = 0; j < problem.numCols; j++) largest = larger(largest, Math.abs(point[j]) / sizes[j]);
    for (let j = 0; j < problem.numCols; j++) {
      const isBlocked = this.held[j] !== 0 || Number.isFinite(problem.boundOf(j, -point[j]));
      if (isBlocked || Math.abs(point[j]) < CUT * largest * sizes[j]) point[j] = 0;
    }
  }

  private errorOf(kind: Candidate): Real {
    const { judge } = this;
    if (!judge.measure()) return Infinity;
    if (kind === Candidate.Farkas) return judge.farkasError();
    return kind === Candidate.Ray ? judge.rayError() : judge.optimalError();
  }

  private correct(kind: Candidate): void {
    const { held, weights, goals, misses, dx } = this;
    const { numCols, length, cost } = this.problem;
    const { point, duals, prices, curvature } = this.judge;
    for (let k = 0; k < length; k++) {
      misses[k] = held[k] !== 0 ? point[k] - goals[k] : 0;
      dx[k] = -weights[k] * misses[k];
    }
    const costShare: Real = kind === Candidate.Farkas || kind === Candidate.Ray ? 0 : 1;
    for (let j = 0; j < numCols; j++) dx[j] += prices[j] + duals[j] - (curvature[j] + costShare * cost[j]);
    this.factor.solveInPlace(dx);
    if (kind !== Candidate.Farkas) for (let j = 0; j < numCols; j++) point[j] += dx[j];
    if (kind === Candidate.Ray) return;
    for (let k = 0; k < length; k++) {
      if (kind === Candidate.Interior || held[k] !== 0) duals[k] -= weights[k] * (misses[k] + dx[k]);
    }
  }
}

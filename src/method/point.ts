/**
 * The iterate and its residuals. Bound k has a distance s[k] > 0 and a multiplier z[k]; σ is its sign and
 * β its value. At an optimum s ∘ z = 0 and these vanish:
 *
 *     row = b - Ax      bound = σ(x - β) - s      dual = c + Qx - Aᵀy - Σ σz
 *
 * s is kept apart from x, so it stays accurate when it is tiny beside β.
 */
import { Arena, at, roomFor } from "../cpu/arena.js";
import { State, Summary, Vectors } from "../cpu/ldl/pass-records.js";
import type { Solution } from "../model/types.js";
import type { Residuals } from "../result.js";

import type { StandardForm } from "./standard-form.js";

/** A point, or a direction from one. */
export interface Point {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly s: Float64Array;
  readonly z: Float64Array;
}

export function allocatePoint({ a, bounds }: StandardForm, arena?: Arena): Point {
  const vector = (length: number): Float64Array => arena?.reals(length) ?? new Float64Array(length);
  return { x: vector(a.numCols), y: vector(a.numRows), s: vector(bounds.count), z: vector(bounds.count) };
}

/** The members of a `Vectors` record, for a point in an arena. */
export function addressesOf({ x, y, s, z }: Point): Record<number, number> {
  return { [Vectors.X]: at(x), [Vectors.Y]: at(y), [Vectors.S]: at(s), [Vectors.Z]: at(z) };
}

export function copyPoint(from: Point, to: Point): void {
  to.x.set(from.x);
  to.y.set(from.y);
  to.s.set(from.s);
  to.z.set(from.z);
}

/** What `Iterate.residualsAt` finds. The arrays are valid until its next call. */
export interface Probe {
  /** b - Ax */
  readonly row: Float64Array;
  /** c + Qx - Aᵀy */
  readonly reducedCosts: Float64Array;
}

/** Besides its own, the arena has room for this many vectors of each length, for the step rule. */
const RULE_VECTORS = { rows: 3, columns: 3, bounds: 5 };

/** A point with what the loop and the step rules need to know of it. `update` keeps the two in step. */
export class Iterate {
  readonly form: StandardForm;
  readonly arena: Arena;
  /** The address of its `State` record. */
  readonly state: number;
  /** Where kernels leave the numbers that they find. */
  readonly out: Float64Array;
  readonly point: Point;
  readonly row: Float64Array;
  readonly bound: Float64Array;
  readonly dual: Float64Array;
  /** c + Qx. For a linear program this is c itself. */
  readonly gradient: Float64Array;
  objective = 0;
  /** cᵀx, and Σ σβz over the positive z. */
  linearTerms = 0;
  boundTerms = 0;
  /** The mean of s ∘ z. */
  mu = 0;
  /** The largest entries of the row and bound residuals, of the dual one, and of x. */
  primalNorm = 0;
  dualNorm = 0;
  maxX = 0;
  /** Typical magnitudes of x and of the duals, which make thresholds independent of the model's units. */
  sizes = { x: 1, z: 1 };
  /** Cheap estimates by norms. They steer the loop and prove nothing. */
  residuals: Residuals = { primal: Infinity, dual: Infinity, gap: Infinity };
  private readonly a: number;
  private readonly q: number | undefined;
  private probe: (Probe & Solution) | undefined;

  private constructor(form: StandardForm, arena: Arena) {
    const { a, q, c, bounds } = form;
    this.form = form;
    this.arena = arena;
    this.a = arena.matrix(a);
    this.q = q && arena.matrix(q);
    this.out = arena.reals(Summary.Length);
    this.point = allocatePoint(form, arena);
    this.row = arena.reals(a.numRows);
    this.bound = arena.reals(bounds.count);
    this.dual = arena.reals(a.numCols);
    this.gradient = arena.copyReals(c);
    this.state = arena.record({
      ...addressesOf(this.point),
      [State.NumRows]: a.numRows,
      [State.NumCols]: a.numCols,
      [State.NumBounds]: bounds.count,
      [State.Column]: at(arena.copyInts(bounds.column)),
      [State.Sign]: at(arena.copyInts(bounds.sign)),
      [State.Value]: at(arena.copyReals(bounds.value)),
      [State.Cost]: at(q ? arena.copyReals(c) : this.gradient),
      [State.Gradient]: at(this.gradient),
      [State.Row]: at(this.row),
      [State.Bound]: at(this.bound),
      [State.Dual]: at(this.dual),
      [State.Out]: at(this.out),
    });
  }

  /** All zeros. `arena.release` frees it. */
  static async create(form: StandardForm): Promise<Iterate> {
    const { a, q, bounds } = form;
    const vectors =
      (4 + RULE_VECTORS.rows) * a.numRows +
      (6 + RULE_VECTORS.columns) * a.numCols +
      (5 + RULE_VECTORS.bounds) * bounds.count;
    return new Iterate(form, await Arena.open(roomFor(a) + roomFor(q) + vectors));
  }

  /** Recomputes the rest from `point` and `gradient`. */
  update(): void {
    const { form, point, out } = this;
    const { routines } = this.arena;
    this.row.set(form.b);
    routines.residualPass(this.a, at(point.x), at(point.y), at(this.gradient), at(this.row), at(this.dual));
    routines.summarise(this.state);
    const mean = (sum: Summary, count: number): number => out[sum] / Math.max(1, count);
    this.linearTerms = out[Summary.LinearTerms];
    this.boundTerms = out[Summary.BoundTerms];
    this.objective = form.offset + 0.5 * (this.linearTerms + out[Summary.GradientTerms]);
    this.mu = mean(Summary.Complementarity, form.bounds.count);
    this.primalNorm = out[Summary.PrimalNorm];
    this.dualNorm = out[Summary.DualNorm];
    this.maxX = out[Summary.MaxX];
    const z = Math.max(mean(Summary.SumGradient, point.x.length), mean(Summary.SumY, point.y.length), 1e-6);
    this.sizes = { x: Math.max(mean(Summary.SumX, point.x.length), this.mu / z, 1e-6), z };
    this.residuals = {
      primal: this.primalNorm / (1 + this.maxX),
      dual: this.dualNorm / (1 + out[Summary.MaxDual]),
      gap: out[Summary.Complementarity] / (1 + Math.abs(this.objective)),
    };
  }

  /** Recomputes everything from `point`. */
  refresh(): void {
    if (this.q !== undefined) this.gradientAt(this.point.x, this.gradient);
    this.update();
  }

  /** The residuals of another point. This one is left alone. */
  residualsAt(other: Solution): Probe {
    const { arena, form } = this;
    const { numRows, numCols } = form.a;
    const { x, y, row, reducedCosts } = (this.probe ??= {
      x: arena.reals(numCols),
      y: arena.reals(numRows),
      row: arena.reals(numRows),
      reducedCosts: arena.reals(numCols),
    });
    x.set(other.x);
    y.set(other.y);
    row.set(form.b);
    this.gradientAt(x, reducedCosts);
    arena.routines.residualPass(this.a, at(x), at(y), at(reducedCosts), at(row), at(reducedCosts));
    return { row, reducedCosts };
  }

  private gradientAt(x: Float64Array, gradient: Float64Array): void {
    gradient.set(this.form.c);
    if (this.q !== undefined) this.arena.routines.addTransposed(this.q, at(x), 1, at(gradient));
  }
}

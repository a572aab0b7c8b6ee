/**
 * Between the system of `newton.ts` and K of `types.ts`, in f64 on the host. An eliminated column has
 * dx = w (aᵀdy - f), and K's unknown u is dy followed by the border's dx.
 */
import { Arena, at, roomFor } from "../cpu/arena.js";
import { diagonalOf, type Csc } from "../sparse/csc.js";
import type { SystemShape } from "./shape.js";

/** Θ = ∞ pins a column. A border column gets this instead, to keep K finite. */
const PINNED = 1e30;

export interface Equations {
  readonly f: Float64Array;
  readonly g: Float64Array;
  readonly dx: Float64Array;
  readonly dy: Float64Array;
}

export class Elimination {
  /** The diagonal of Q, if Q is part of the system. */
  readonly curvature: Float64Array | undefined;
  /** W and h of K. */
  readonly weights: Float64Array;
  readonly diagonal: Float64Array;
  private readonly shape: SystemShape;
  private readonly arena: Arena;
  private readonly g: number;
  private readonly coupling: number;
  /** The address of Q's diagonal on the eliminated columns, or 0. */
  private readonly folded: number = 0;
  /** The kernels' operands: a value for each eliminated column, and two vectors of K's order. */
  private readonly column: Float64Array;
  private readonly u: Float64Array;
  private readonly sum: Float64Array;
  /** Whose f `column` still holds from `reduce`. */
  private picked: Equations | undefined;

  private constructor(shape: SystemShape, q: Csc | undefined, arena: Arena) {
    this.shape = shape;
    this.arena = arena;
    this.g = arena.matrix(shape.g);
    this.coupling = arena.matrix(shape.coupling);
    this.weights = arena.reals(shape.eliminated.length);
    this.column = arena.reals(shape.eliminated.length);
    this.diagonal = arena.reals(shape.size);
    this.u = arena.reals(shape.size);
    this.sum = arena.reals(shape.size);
    this.curvature = q && diagonalOf(q).map((entry) => Math.max(0, entry));
    if (this.curvature) this.folded = at(this.pick(this.curvature, arena.reals(shape.eliminated.length)));
  }

  static async create(shape: SystemShape, q: Csc | undefined): Promise<Elimination> {
    const room = roomFor(shape.g) + roomFor(shape.coupling) + 3 * shape.eliminated.length + 3 * shape.size;
    return new Elimination(shape, q, await Arena.open(room));
  }

  setWeights(theta: Float64Array, delta: number): void {
    const { numRows, border } = this.shape;
    const { weights, diagonal, curvature } = this;
    this.arena.routines.invertSums(weights.length, this.folded, at(this.pick(theta, weights)));
    diagonal.fill(delta, 0, numRows);
    for (let k = 0; k < border.length; k++) {
      const j = border[k];
      diagonal[numRows + k] = -Math.min(PINNED, curvature ? theta[j] + curvature[j] : theta[j]);
    }
  }

  /** h, plus `share` times the diagonal of G W Gᵀ. */
  cushioned(share: number): Float64Array {
    const { numCols, starts, indices, values } = this.shape.g;
    const diagonal = this.diagonal.slice();
    for (let k = 0; k < numCols; k++) {
      const weight = share * this.weights[k];
      for (let p = starts[k], end = starts[k + 1]; p < end; p++)
        diagonal[indices[p]] += weight * values[p] ** 2;
    }
    return diagonal;
  }

  /** rhs = (g + G W f, f on the border) */
  reduce(equations: Equations, rhs: Float64Array): void {
    this.pick(equations.f, this.column);
    this.picked = equations;
    this.load(equations);
    this.arena.routines.reducePass(this.g, at(this.weights), at(this.column), at(this.sum));
    rhs.set(this.sum);
  }

  /** Sets dx and dy from u, and `residual` to what they leave of the rows' and the border's equations. */
  expand(equations: Equations, u: Float64Array, residual: Float64Array): void {
    const { numRows, eliminated, border } = this.shape;
    const { dx, dy } = equations;
    const { column } = this;
    if (this.picked !== equations) this.pick(equations.f, column);
    this.load(equations);
    this.apply(u);
    residual.set(this.sum);
    dy.set(u.subarray(0, numRows));
    if (border.length === 0) return dx.set(column);
    for (let k = 0; k < eliminated.length; k++) dx[eliminated[k]] = column[k];
    for (let k = 0; k < border.length; k++) dx[border[k]] = u[numRows + k];
  }

  /** image = K u */
  multiply(u: Float64Array, image: Float64Array): void {
    const { sum } = this;
    this.column.fill(0);
    sum.fill(0);
    this.apply(u);
    for (let i = 0; i < sum.length; i++) image[i] = -sum[i];
  }

  /** Adds the u of the last `multiply` to dx and dy. Forming dx anew from dy would bring its cancellation back. */
  correct({ dx, dy }: Equations): void {
    const { numRows, eliminated, border } = this.shape;
    const { column, u } = this;
    for (let k = 0; k < eliminated.length; k++) dx[eliminated[k]] += column[k];
    for (let i = 0; i < numRows; i++) dy[i] += u[i];
    for (let k = 0; k < border.length; k++) dx[border[k]] += u[numRows + k];
  }

  dispose(): void {
    this.arena.release();
  }

  /** The entries of v on the eliminated columns. */
  private pick(v: Float64Array, out: Float64Array): Float64Array {
    const { eliminated, border } = this.shape;
    if (border.length === 0) out.set(v);
    else for (let k = 0; k < eliminated.length; k++) out[k] = v[eliminated[k]];
    return out;
  }

  private load({ f, g }: Equations): void {
    const { numRows, border } = this.shape;
    const { sum } = this;
    sum.set(g);
    for (let k = 0; k < border.length; k++) sum[numRows + k] = f[border[k]];
  }

  /** column ← W (Gᵀu - column), and then sum -= G column + (F + diag(h)) u */
  private apply(u: Float64Array): void {
    const { routines } = this.arena;
    const { sum, diagonal } = this;
    this.picked = undefined;
    this.u.set(u);
    routines.expandPass(this.g, at(this.weights), at(this.u), at(this.column), at(sum));
    if (this.shape.border.length > 0) routines.addTransposed(this.coupling, at(this.u), -1, at(sum));
    routines.subtractProducts(sum.length, at(diagonal), at(this.u), at(sum));
  }
}

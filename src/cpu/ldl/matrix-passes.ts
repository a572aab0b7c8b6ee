/** The host's passes over a sparse matrix. Where two products share a pass, the matrix is read once. */
import type { Int, Real } from "./machine.js";
import { int, real, setReal, subtract } from "./machine.js";
import { Matrix } from "./pass-records.js";

/** The dot product of entries `start` to `end`, which are addresses among the indices, with v. */
// @inline
function gather(start: Int, end: Int, values: Int, v: Int): Real {
  let sum: Real = 0;
  for (let p = start; p < end; p++) sum += real(values++) * real(v + int(p));
  return sum;
}

/** v -= factor · those entries. */
// @inline
function spread(start: Int, end: Int, values: Int, factor: Real, v: Int): void {
  for (let p = start; p < end; p++) subtract(v + int(p), factor * real(values++));
}

/** out += factor · Aᵀ v */
export function addTransposed(a: Int, v: Int, factor: Real, out: Int): void {
  const starts = int(a + Matrix.Starts);
  const indices = int(a + Matrix.Indices);
  const values = int(a + Matrix.Values);
  for (let j = 0, count = int(a + Matrix.NumCols); j < count; j++) {
    const start = int(starts + j);
    subtract(out + j, -factor * gather(indices + start, indices + int(starts + j + 1), values + start, v));
  }
}

/** row -= A x and dual = gradient - Aᵀ y */
export function residualPass(a: Int, x: Int, y: Int, gradient: Int, row: Int, dual: Int): void {
  const starts = int(a + Matrix.Starts);
  const indices = int(a + Matrix.Indices);
  const values = int(a + Matrix.Values);
  for (let j = 0, count = int(a + Matrix.NumCols); j < count; j++) {
    const xj = real(x + j);
    let sum = real(gradient + j);
    for (let p = int(starts + j), end = int(starts + j + 1); p < end; p++) {
      const i = int(indices + p);
      const value = real(values + p);
      subtract(row + i, value * xj);
      sum -= value * real(y + i);
    }
    setReal(dual + j, sum);
  }
}

/** rhs += G W f */
export function reducePass(g: Int, weights: Int, f: Int, rhs: Int): void {
  const starts = int(g + Matrix.Starts);
  const indices = int(g + Matrix.Indices);
  const values = int(g + Matrix.Values);
  for (let j = 0, count = int(g + Matrix.NumCols); j < count; j++) {
    const factor = -real(weights + j) * real(f + j);
    if (factor === 0) continue;
    const start = int(starts + j);
    spread(indices + start, indices + int(starts + j + 1), values + start, factor, rhs);
  }
}

/** v ← W (Gᵀ u - v), and then residual -= G v */
export function expandPass(g: Int, weights: Int, u: Int, v: Int, residual: Int): void {
  const starts = int(g + Matrix.Starts);
  const indices = int(g + Matrix.Indices);
  const values = int(g + Matrix.Values);
  for (let j = 0, count = int(g + Matrix.NumCols); j < count; j++) {
    const weight = real(weights + j);
    const start = int(starts + j);
    const end = weight === 0 ? start : int(starts + j + 1);
    const step = weight * (gather(indices + start, indices + end, values + start, u) - real(v + j));
    setReal(v + j, step);
    spread(indices + start, indices + end, values + start, step, residual);
  }
}

/** weights = 1 / (weights + curvature) */
export function invertSums(count: Int, curvature: Int, weights: Int): void {
  for (let j = 0; j < count; j++) {
    setReal(weights + j, 1 / (curvature === 0 ? real(weights + j) : real(weights + j) + real(curvature + j)));
  }
}

/** y += factor · x */
export function addMultiple(count: Int, x: Int, factor: Real, y: Int): void {
  for (let i = 0; i < count; i++) subtract(y + i, -factor * real(x + i));
}

/** y -= h ∘ x */
export function subtractProducts(count: Int, h: Int, x: Int, y: Int): void {
  for (let i = 0; i < count; i++) subtract(y + i, real(h + i) * real(x + i));
}

/**
 * Mehrotra's starting point: the nearest x with Ax = b, the least-squares dual estimate (system (3) with
 * W = I), and then s and z shifted to be positive and of balanced products.
 */
import type { Run } from "../run.js";
import { addProduct, addTransposedProduct } from "../sparse/csc.js";
import { addScaled, maxAbs } from "../sparse/vector.js";
import type { NewtonSystem } from "../system/newton.js";
import type { Iterate } from "./point.js";
import type { StandardForm } from "./standard-form.js";

/** The start is a guess, so its systems need little accuracy. */
import { P } from "./tune.js";
const ACCURACY = 1e-4;
const REGULARISATION = 1e-8;

/** A bound this many times further off than the largest |x| is idle, and must not set the scale of the rest. */

function anchor({ lower, upper, columns }: StandardForm, j: number): number {
  const l = Math.abs(lower[j]) < P.big,
    u = Math.abs(upper[j]) < P.big;
  if (P.anchor === 0 || (P.anchor === 1 && j < columns.length)) return 0;
  return l && u ? (P.anchor === 3 ? 0 : 0.5 * (lower[j] + upper[j])) : l ? lower[j] : u ? upper[j] : 0;
}

/** Sets x and y, and returns c + Qx - Aᵀy. */
export async function leastSquaresPoint(
  { form, point }: Iterate,
  guess: Float64Array | undefined,
  system: NewtonSystem,
  run: Run,
): Promise<Float64Array> {
  const { a, q, b, c, lower, upper } = form;
  const { x, y } = point;
  for (let j = 0; j < x.length; j++)
    x[j] = Math.min(Math.max(guess ? guess[j] : anchor(form, j), lower[j]), upper[j]);
  const g = b.slice();
  addProduct(a, x, -1, g);
  const gradient = (): Float64Array => {
    const sum = c.slice();
    if (q) addProduct(q, x, 1, sum);
    return sum;
  };
  const task = (f: Float64Array, rows: Float64Array, dy: Float64Array) => {
    const tolerance = ACCURACY * (Math.max(maxAbs(f), maxAbs(rows)) || 1);
    const dx = new Float64Array(x.length);
    return { f, g: rows, dx, dy, rowTolerance: tolerance, columnTolerance: tolerance };
  };
  const primal = task(new Float64Array(x.length), g, new Float64Array(y.length));
  const dual = task(gradient(), new Float64Array(y.length), y);
  await system.setWeights(new Float64Array(x.length).fill(1), REGULARISATION, run);
  await system.solve([primal, dual], run);
  addScaled(primal.dx, 1, x);
  const reducedCosts = gradient();
  addTransposedProduct(a, y, -1, reducedCosts);
  return reducedCosts;
}

function isBoxed({ lower, upper }: StandardForm, j: number): boolean {
  return lower[j] > -Infinity && upper[j] < Infinity;
}

/** Sets s and z around x and the reduced costs. */
export function shiftIntoInterior({ form, point }: Iterate, reducedCosts: Float64Array): void {
  const { count, column, sign, value } = form.bounds;
  const { x, s, z } = point;
  const far = P.far * (1 + maxAbs(x));
  let shiftS = 0;
  let shiftZ = 0;
  for (let k = 0; k < count; k++) {
    const j = column[k];
    s[k] = sign[k] * (x[j] - value[k]);
    z[k] = sign[k] * reducedCosts[j] * (isBoxed(form, j) ? 0.5 : 1);
    shiftS = Math.max(shiftS, -1.5 * s[k]);
    if (s[k] < far) shiftZ = Math.max(shiftZ, -1.5 * z[k]);
  }
  // Where the least-squares point is exact, as with c = 0, there is no scale to go by.
  shiftS = Math.max(shiftS, 1e-3 * (maxAbs(x) || 1e3));
  shiftZ = Math.max(shiftZ, 1e-3 * (maxAbs(form.c) || 1e3));
  let products = 0;
  let sumS = 0;
  let sumZ = 0;
  let near = 0;
  for (let k = 0; k < count; k++) {
    if (s[k] >= far) continue;
    products += (s[k] + shiftS) * (z[k] + shiftZ);
    sumS += s[k] + shiftS;
    sumZ += z[k] + shiftZ;
    near++;
  }
  const mu = near > 0 ? (2 * products) / near : shiftS * shiftZ;
  for (let k = 0; k < count; k++) {
    if (s[k] >= far) z[k] = mu / s[k];
    else {
      s[k] += shiftS + (0.5 * products) / sumZ;
      z[k] += shiftZ + (0.5 * products) / sumS;
    }
  }
}

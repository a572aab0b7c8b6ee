/**
 * Newton directions of the primal-dual rule. For a wanted change t of the products s ∘ z, and the residuals
 * of `point.ts`:
 *
 *     ds = σ dx + bound        dz = (t - z ds) / s
 *     f  = dual - Σ σ (t - z bound) / s        g = row
 */
import type { Iterate, Point } from "./point.js";

/** A direction, how far each side can go along it, and the bounds that stop it. */
export interface Direction extends Point {
  primal: number;
  dual: number;
  primalBlock: number;
  dualBlock: number;
}

export function reducedRhs(iterate: Iterate, target: Float64Array, share: number, f: Float64Array): void {
  const { count, column, sign } = iterate.form.bounds;
  const { s, z } = iterate.point;
  const { bound } = iterate;
  const { dual } = iterate;
  for (let j = 0; j < f.length; j++) f[j] = share * dual[j];
  for (let k = 0; k < count; k++) f[column[k]] -= (sign[k] * (target[k] - share * z[k] * bound[k])) / s[k];
}

/** Fills in ds, dz and the longest steps, up to 1, from dx. */
export function completeDirection(iterate: Iterate, target: Float64Array, share: number, d: Direction): void {
  const { count, column, sign } = iterate.form.bounds;
  const { s, z } = iterate.point;
  const { bound } = iterate;
  const { x: dx, s: ds, z: dz } = d;
  let primal = 1;
  let dual = 1;
  d.primalBlock = d.dualBlock = -1;
  for (let k = 0; k < count; k++) {
    const dsk = sign[k] * dx[column[k]] + share * bound[k];
    const dzk = (target[k] - z[k] * dsk) / s[k];
    ds[k] = dsk;
    dz[k] = dzk;
    if (s[k] + primal * dsk <= 0) {
      primal = -s[k] / dsk;
      d.primalBlock = k;
    }
    if (z[k] + dual * dzk <= 0) {
      dual = -z[k] / dzk;
      d.dualBlock = k;
    }
  }
  d.primal = primal;
  d.dual = dual;
}

/** The mean of s ∘ z after these steps. */
export function muAfter({ s, z }: Point, { s: ds, z: dz }: Point, primal: number, dual: number): number {
  let sum = 0;
  for (let k = 0; k < s.length; k++) sum += (s[k] + primal * ds[k]) * (z[k] + dual * dz[k]);
  return Math.max(0, sum / Math.max(1, s.length));
}

/** t = -s ∘ z: the affine-scaling direction. */
export function affineTarget({ s, z }: Point, target: Float64Array): void {
  for (let k = 0; k < s.length; k++) target[k] = -s[k] * z[k];
}

/** Mehrotra: t = μ - s ∘ z - weight · ds ∘ dz, with the affine direction's second-order term. */
export function mehrotraTarget(
  point: Point,
  affine: Point,
  mu: number,
  weight: number,
  target: Float64Array,
): void {
  const { s, z } = point;
  const { s: ds, z: dz } = affine;
  for (let k = 0; k < s.length; k++) target[k] = mu - s[k] * z[k] - weight * ds[k] * dz[k];
}

/** Gondzio: adds to t what would bring the products after a longer step into [μ / 10, 10 μ]. */
export function gondzioTarget(
  { s, z }: Point,
  { s: ds, z: dz }: Point,
  steps: { primal: number; dual: number },
  mu: number,
  target: Float64Array,
): void {
  const { primal, dual } = steps;
  const low = 0.1 * mu;
  const high = 10 * mu;
  for (let k = 0; k < s.length; k++) {
    const product = (s[k] + primal * ds[k]) * (z[k] + dual * dz[k]);
    if (product < low) target[k] += low - product;
    else if (product > high) target[k] += Math.max(high - product, -high);
  }
}

/** Mehrotra's rule: stop short of the boundary where the blocking product would be a share of the mean. */
export function safeSteps(point: Point, d: Direction): { primal: number; dual: number } {
  const product = 0.05 * muAfter(point, d, d.primal, d.dual);
  const shorten = (longest: number, own: number, change: number, partner: number): number => {
    const step = partner > 0 ? (product / partner - own) / change : 0;
    return Math.min(Math.max(step, 0.9 * longest), 0.99995 * longest);
  };
  const { s, z } = point;
  const { primalBlock: p, dualBlock: q } = d;
  return {
    primal: p < 0 ? 1 : shorten(d.primal, s[p], d.s[p], z[p] + d.dual * d.z[p]),
    dual: q < 0 ? 1 : shorten(d.dual, z[q], d.z[q], s[q] + d.primal * d.s[q]),
  };
}

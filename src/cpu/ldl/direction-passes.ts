/** The passes behind method/direction.ts, which gives their equations. `d` is the `Vectors` of a direction. */
import type { Int, Real } from "./machine.js";
import { int, real, setReal, subtract } from "./machine.js";
import { Reach, State, Vectors } from "./pass-records.js";

/** t = μ - s ∘ z - weight · ds ∘ dz */
export function aimAtCentre(state: Int, d: Int, mu: Real, weight: Real, target: Int): void {
  const s = int(state + State.S);
  const z = int(state + State.Z);
  const ds = int(d + Vectors.S);
  const dz = int(d + Vectors.Z);
  for (let k = 0, count = int(state + State.NumBounds); k < count; k++) {
    const linear = mu - real(s + k) * real(z + k);
    setReal(target + k, weight === 0 ? linear : linear - weight * real(ds + k) * real(dz + k));
  }
}

/** Adds to t what would bring the products after these steps into [low, high], but takes at most `high` off. */
export function aimAtBand(
  state: Int,
  d: Int,
  primal: Real,
  dual: Real,
  low: Real,
  high: Real,
  target: Int,
): void {
  const s = int(state + State.S);
  const z = int(state + State.Z);
  const ds = int(d + Vectors.S);
  const dz = int(d + Vectors.Z);
  for (let k = 0, count = int(state + State.NumBounds); k < count; k++) {
    const product = (real(s + k) + primal * real(ds + k)) * (real(z + k) + dual * real(dz + k));
    if (product < low) subtract(target + k, product - low);
    else if (product > high) subtract(target + k, Math.min(product - high, high));
  }
}

/** The right-hand sides f and g for the target t. */
export function directionRhs(state: Int, target: Int, share: Real, f: Int, g: Int): void {
  const s = int(state + State.S);
  const z = int(state + State.Z);
  const column = int(state + State.Column);
  const sign = int(state + State.Sign);
  const bound = int(state + State.Bound);
  const dual = int(state + State.Dual);
  const row = int(state + State.Row);
  for (let i = 0, count = int(state + State.NumRows); i < count; i++) setReal(g + i, share * real(row + i));
  for (let j = 0, count = int(state + State.NumCols); j < count; j++) setReal(f + j, share * real(dual + j));
  for (let k = 0, count = int(state + State.NumBounds); k < count; k++) {
    const change = (real(target + k) - share * real(z + k) * real(bound + k)) / real(s + k);
    subtract(f + int(column + k), (int(sign + k) as Real) * change);
  }
}

/** Fills in ds and dz from dx, and finds their `Reach`. */
export function completeDirection(state: Int, target: Int, share: Real, d: Int): void {
  const s = int(state + State.S);
  const z = int(state + State.Z);
  const column = int(state + State.Column);
  const sign = int(state + State.Sign);
  const bound = int(state + State.Bound);
  const dx = int(d + Vectors.X);
  const ds = int(d + Vectors.S);
  const dz = int(d + Vectors.Z);
  let primal: Real = 1;
  let dual: Real = 1;
  let primalBlock = -1;
  let dualBlock = -1;
  for (let k = 0, count = int(state + State.NumBounds); k < count; k++) {
    const sk = real(s + k);
    const zk = real(z + k);
    const dsk = (int(sign + k) as Real) * real(dx + int(column + k)) + share * real(bound + k);
    const dzk = (real(target + k) - zk * dsk) / sk;
    setReal(ds + k, dsk);
    setReal(dz + k, dzk);
    if (sk + primal * dsk <= 0) {
      primal = -sk / dsk;
      primalBlock = k;
    }
    if (zk + dual * dzk <= 0) {
      dual = -zk / dzk;
      dualBlock = k;
    }
  }
  const out = int(state + State.Out);
  setReal(out + Reach.Primal, primal);
  setReal(out + Reach.Dual, dual);
  setReal(out + Reach.PrimalBlock, primalBlock as Real);
  setReal(out + Reach.DualBlock, dualBlock as Real);
}

/** Σ s ∘ z after these steps. */
export function productsAfter(state: Int, d: Int, primal: Real, dual: Real): Real {
  const s = int(state + State.S);
  const z = int(state + State.Z);
  const ds = int(d + Vectors.S);
  const dz = int(d + Vectors.Z);
  let sum: Real = 0;
  for (let k = 0, count = int(state + State.NumBounds); k < count; k++) {
    sum += (real(s + k) + primal * real(ds + k)) * (real(z + k) + dual * real(dz + k));
  }
  return sum;
}

/** The passes behind method/point.ts and method/regularisation.ts, which give their equations. */
import type { Int, Real } from "./machine.js";
import { int, real, setReal, subtract } from "./machine.js";
import { State, Summary } from "./pass-records.js";

const EPSILON: Real = 2.220446049250313e-16;

/** Cheaper than `Math.max`. A NaN is passed over; the sums beside it still show one. */
// @inline
function larger(a: Real, b: Real): Real {
  return b > a ? b : a;
}

/** Sets the bound residual, adds the multipliers to the dual one, and fills in a `Summary`. */
export function summarise(state: Int): void {
  summariseBounds(state);
  summariseColumns(state);
  summariseRows(state);
}

function summariseBounds(state: Int): void {
  const x = int(state + State.X);
  const s = int(state + State.S);
  const z = int(state + State.Z);
  const column = int(state + State.Column);
  const signs = int(state + State.Sign);
  const value = int(state + State.Value);
  const bound = int(state + State.Bound);
  const dual = int(state + State.Dual);
  let complementarity: Real = 0;
  let terms: Real = 0;
  let norm: Real = 0;
  for (let k = 0, count = int(state + State.NumBounds); k < count; k++) {
    const j = int(column + k);
    const sign = int(signs + k) as Real;
    const sk = real(s + k);
    const zk = real(z + k);
    subtract(dual + j, sign * zk);
    let residual = sign * (real(x + j) - real(value + k)) - sk;
    // What is below the rounding of x cannot be removed, and would swamp a tiny s.
    if (Math.abs(residual) <= EPSILON * (Math.abs(real(x + j)) + sk)) residual = 0;
    setReal(bound + k, residual);
    norm = larger(norm, Math.abs(residual));
    complementarity += sk * Math.abs(zk);
    if (zk > 0) terms += sign * real(value + k) * zk;
  }
  const out = int(state + State.Out);
  setReal(out + Summary.Complementarity, complementarity);
  setReal(out + Summary.BoundTerms, terms);
  setReal(out + Summary.PrimalNorm, norm);
}

function summariseColumns(state: Int): void {
  const x = int(state + State.X);
  const cost = int(state + State.Cost);
  const gradient = int(state + State.Gradient);
  const dual = int(state + State.Dual);
  let linear: Real = 0;
  let terms: Real = 0;
  let norm: Real = 0;
  let maxX: Real = 0;
  let sumX: Real = 0;
  let maxGradient: Real = 0;
  let sumGradient: Real = 0;
  for (let j = 0, count = int(state + State.NumCols); j < count; j++) {
    const xj = real(x + j);
    const gj = real(gradient + j);
    linear += real(cost + j) * xj;
    terms += gj * xj;
    norm = larger(norm, Math.abs(real(dual + j)));
    maxX = larger(maxX, Math.abs(xj));
    sumX += Math.abs(xj);
    maxGradient = larger(maxGradient, Math.abs(gj));
    sumGradient += Math.abs(gj);
  }
  const out = int(state + State.Out);
  setReal(out + Summary.LinearTerms, linear);
  setReal(out + Summary.GradientTerms, terms);
  setReal(out + Summary.DualNorm, norm);
  setReal(out + Summary.MaxX, maxX);
  setReal(out + Summary.SumX, sumX);
  setReal(out + Summary.MaxDual, maxGradient);
  setReal(out + Summary.SumGradient, sumGradient);
}

function summariseRows(state: Int): void {
  const y = int(state + State.Y);
  const row = int(state + State.Row);
  const out = int(state + State.Out);
  let norm = real(out + Summary.PrimalNorm);
  let maxDual = real(out + Summary.MaxDual);
  let sumY: Real = 0;
  for (let i = 0, count = int(state + State.NumRows); i < count; i++) {
    norm = larger(norm, Math.abs(real(row + i)));
    maxDual = larger(maxDual, Math.abs(real(y + i)));
    sumY += Math.abs(real(y + i));
  }
  setReal(out + Summary.PrimalNorm, norm);
  setReal(out + Summary.MaxDual, maxDual);
  setReal(out + Summary.SumY, sumY);
}

/** Θ = Σ z/s + ρ / max(|x|, typical)², where ρ is `free` for a column with no bound. */
export function inverseWeights(state: Int, typical: Real, rho: Real, free: Real, theta: Int): void {
  const x = int(state + State.X);
  const s = int(state + State.S);
  const z = int(state + State.Z);
  const column = int(state + State.Column);
  const numBounds = int(state + State.NumBounds);
  for (let j = 0, k = 0, count = int(state + State.NumCols); j < count; j++) {
    let sum: Real = 0;
    const first = k;
    for (; k < numBounds && int(column + k) === j; k++) sum += real(z + k) / real(s + k);
    const reach = Math.max(Math.abs(real(x + j)), typical);
    setReal(theta + j, sum + (k > first ? rho : free) / (reach * reach));
  }
}

/** The largest |dx| / max(|x|, typical)². */
export function largestMove(state: Int, typical: Real, dx: Int): Real {
  const x = int(state + State.X);
  let largest: Real = 0;
  for (let j = 0, count = int(state + State.NumCols); j < count; j++) {
    const reach = Math.max(Math.abs(real(x + j)), typical);
    const move = Math.abs(real(dx + j));
    if (move > largest * reach * reach) largest = move / (reach * reach);
  }
  return largest;
}

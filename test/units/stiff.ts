/** Quadratic programs whose numbers are raw and huge, each with a reference objective from a form that is not. */
import { Random } from "../../bench/random.js";
import { list, sparse } from "../solver/planted.js";

const dot = (u, v) => u.reduce((sum, value, k) => sum + value * v[k], 0);

/** The dual of an SVM with the kernel (1 + u·v)² on whole-numbered features, and its primal, whose optimum is the negative. */
export function svm(seed, reach = 150) {
  const random = new Random(seed);
  const n = random.pick([10, 14, 20, 40]);
  const limit = random.pick([10, 100, 1000]);
  const points = list(n, () => list(2, () => Math.round(random.uniform(0.3, 1) * reach)));
  const labels = list(n, (i) => (i % 2 ? -1 : 1));
  const dual = sparse({
    a: [labels],
    q: list(n, (i) => list(n, (j) => labels[i] * labels[j] * (1 + dot(points[i], points[j])) ** 2)),
    cost: list(n, () => -1),
    colLower: list(n, () => 0),
    colUpper: list(n, () => limit),
    rowLower: [0],
    rowUpper: [0],
  });
  // The bias, five monomials, and a shortfall for each point. The kernel counts three of the monomials twice.
  const curvature = [0, 0.5, 0.5, 0.5, 1, 1];
  const primal = sparse({
    a: points.map(([u, v], i) => [
      ...[1, u, v, u * v, u * u, v * v].map((f) => labels[i] * f),
      ...list(n, (k) => Number(k === i)),
    ]),
    q: list(6 + n, (i) => list(6 + n, (j) => (i === j ? (curvature[i] ?? 0) : 0))),
    cost: list(6 + n, (j) => (j < 6 ? 0 : limit)),
    colLower: list(6 + n, (j) => (j < 6 ? -Infinity : 0)),
    colUpper: list(6 + n, () => Infinity),
    rowLower: list(n, () => 1),
    rowUpper: list(n, () => Infinity),
  });
  return { dual, primal };
}

/** Least Σ s² + u² for s ← growth · s + u with |u| ≤ 1, from a state that no input can bring back. Every u is then -1. */
export function unstablePlant(growth, steps, first) {
  let objective = steps;
  for (let k = 0, s = first; k < steps; k++) objective += (s = growth * s - 1) ** 2;
  const rhs = list(steps, (k) => (k === 0 ? growth * first : 0));
  const model = sparse({
    a: list(steps, (k) =>
      list(2 * steps, (j) => (j === k ? 1 : j === k - 1 ? -growth : j === steps + k ? -1 : 0)),
    ),
    q: list(2 * steps, (i) => list(2 * steps, (j) => (i === j ? 2 : 0))),
    cost: list(2 * steps, () => 0),
    colLower: list(2 * steps, (j) => (j < steps ? -Infinity : -1)),
    colUpper: list(2 * steps, (j) => (j < steps ? Infinity : 1)),
    rowLower: rhs,
    rowUpper: rhs,
  });
  return { model, objective };
}

/** The paper's formulas, dense and as printed, and seeded problems in its form. Nothing here uses the solver. */
import { Random } from "../support/random.js";

const sum = (length, term) => Array.from({ length }, (_, k) => term(k)).reduce((a, b) => a + b, 0);
export const inner = (v, w) => sum(v.length, (j) => v[j] * w[j]);

/** Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting. */
function solveDense(matrix, rhs) {
  const rows = matrix.map((row, i) => [...row, rhs[i]]);
  rows.forEach((pivot, k) => {
    for (const row of rows.filter((other) => other !== pivot)) {
      const factor = row[k] / pivot[k];
      for (let j = k; j < row.length; j++) row[j] -= factor * pivot[j];
    }
  });
  return rows.map((row, k) => row.at(-1) / row[k]);
}

/** r(x), u(x), Φ(x) and s(x). A problem has either `c`, or `B` and `d`; `w` replaces x². */
export function estimates({ A, c, B, d }, x, w = x.map((value) => value ** 2)) {
  const n = x.length;
  const r = c ?? B.map((row, j) => inner(row, x) - d[j]);
  const matrix = A.map((s) => A.map((t) => sum(n, (j) => w[j] * s[j] * t[j])));
  const rhs = A.map((s) => sum(n, (j) => w[j] * r[j] * s[j]));
  const u = solveDense(matrix, rhs);
  const excess = r.map((value, j) => sum(A.length, (i) => A[i][j] * u[i]) - value);
  return { r, u, phi: sum(n, (j) => w[j] * excess[j] ** 2), s: excess.map((value, j) => w[j] * value) };
}

/** The next iterate, and whether λ′ set the step. */
export function paperStep(problem, x, w = undefined) {
  const { r, phi, s } = estimates(problem, x, w);
  const curvature = problem.B ? sum(x.length, (i) => s[i] * inner(problem.B[i], s)) : 0;
  const prime = curvature > 0 ? -inner(r, s) / curvature : Infinity;
  const lambda = Math.min(prime, 1 / Math.sqrt(phi));
  return { x: x.map((value, j) => value + lambda * s[j]), curbed: lambda === prime };
}

/** x⁰ to x^count. */
export function paperIterates(problem, count) {
  const iterates = [problem.start];
  while (iterates.length <= count) iterates.push(paperStep(problem, iterates.at(-1)).x);
  return iterates;
}

/** A dense problem with a strictly feasible `start` and an optimum. Its columns' units differ, so scaling acts. */
export function randomProblem(kind, seed, m = 5, n = 12) {
  const random = new Random(seed);
  const units = [...random.vector(n, -1, 1)].map((power) => 10 ** power);
  const row = (low, high) => units.map((unit) => unit * random.uniform(low, high));
  // A positive first row bounds the feasible set.
  const A = Array.from({ length: m }, (_, i) => row(i === 0 ? 0.5 : -1, 1));
  const start = units.map((unit) => random.uniform(0.5, 2) / unit);
  const constraints = { A, b: A.map((a) => inner(a, start)), start };
  if (kind === "LP") return { ...constraints, c: row(-1, 1) };
  const factor = Array.from({ length: n }, () => row(-1, 1));
  const B = units.map((_, i) => units.map((__, j) => sum(n, (k) => factor[k][i] * factor[k][j])));
  return { ...constraints, B, d: row(-3, 3) };
}

function byRows(rows) {
  const n = rows[0].length;
  return {
    starts: Array.from({ length: rows.length + 1 }, (_, i) => i * n),
    indices: rows.flatMap((row) => row.map((_, j) => j)),
    values: rows.flat(),
  };
}

/** The paper's xᵀBx - 2dᵀx is ½xᵀQx + cᵀx with Q = 2B and c = -2d. */
export function toModel({ A, b, c, B, d, start }) {
  return {
    numCols: start.length,
    numRows: b.length,
    colCost: c ?? d.map((value) => -2 * value),
    colLower: start.map(() => 0),
    colUpper: start.map(() => Infinity),
    rowLower: b,
    rowUpper: b,
    matrix: { format: "csr", ...byRows(A) },
    ...(B && { hessian: { format: "square", ...byRows(B.map((row) => row.map((value) => 2 * value))) } }),
  };
}

/** The largest difference between two vectors, relative to the second's entries. */
export const relativeError = (got, wanted) =>
  Math.max(...wanted.map((value, j) => Math.abs(got[j] - value) / Math.abs(value)));

/** Fits of a polynomial in time to noisy readings, on raw times and on centred ones. Both have the same optimum. */
import { Random } from "../../bench/random.js";
import { list, sparse } from "../solver/planted.js";

export const NORMS = ["squares", "l1", "minimax"];

/** Whole numbers, so that centring is exact. */
export const CLOCKS = {
  seconds: { first: 1_700_000_000, steps: [1, 60, 3600, 86400], degrees: [1] },
  milliseconds: { first: 1_700_000_000_000, steps: [1, 20, 1000, 60000], degrees: [1] },
  years: { first: 1990, steps: [1], degrees: [1, 2, 3] },
};

/** How the coefficients are declared: free, in a wide box, with a slope that may not fall, or as two parts each. */
export const FORMS = ["free", "boxed", "rising", "split"];

function model(norm, times, degree, readings, form) {
  const n = times.length;
  const signs = form === "split" ? [1, -1] : [1];
  const k = (degree + 1) * signs.length;
  const extra = norm === "minimax" ? 1 : n;
  const row = (i, sign) => [
    ...signs.flatMap((part) => list(degree + 1, (d) => part * times[i] ** d)),
    ...list(extra, (l) => (extra === 1 || l === i ? sign : 0)),
  ];
  const squares = norm === "squares";
  const a = squares
    ? list(n, (i) => row(i, 1))
    : [...list(n, (i) => row(i, 1)), ...list(n, (i) => row(i, -1))];
  const least = (j) =>
    form === "split" || (form === "rising" && j === degree) ? 0 : form === "boxed" ? -1e15 : -Infinity;
  return sparse({
    a,
    q: squares ? list(k + n, (i) => list(k + n, (j) => (i === j && i >= k ? 2 : 0))) : undefined,
    cost: list(k + extra, (j) => Number(!squares && j >= k)),
    colLower: list(k + extra, (j) => (j < k ? least(j) : squares ? -Infinity : 0)),
    colUpper: list(k + extra, (j) => (j < k && form === "boxed" ? 1e15 : Infinity)),
    rowLower: squares ? readings : [...readings, ...list(n, () => -Infinity)],
    rowUpper: squares ? readings : [...list(n, () => Infinity), ...readings],
  });
}

export function fit(norm, clock, seed, form = "free") {
  const random = new Random(seed);
  const { first, steps, degrees } = CLOCKS[clock];
  const [step, degree, count] = [random.pick(steps), random.pick(degrees), random.pick([6, 12, 30, 60])];
  const offsets = list(count, (i) => step * i + Math.floor(random.uniform(0, step)));
  const trend = random.uniform(-2, 2);
  const readings = offsets.map(
    (t) => Math.round(100 * (20 + (trend * t) / step + random.uniform(-1, 1))) / 100,
  );
  const middle = offsets[count >> 1];
  return {
    raw: model(
      norm,
      offsets.map((t) => first + t),
      degree,
      readings,
      form,
    ),
    centred: model(
      norm,
      offsets.map((t) => t - middle),
      degree,
      readings,
      form === "rising" ? form : "free",
    ),
  };
}

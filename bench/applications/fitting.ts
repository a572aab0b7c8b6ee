/** Fits to data, each with about `size` variables. */
import type { Model } from "../../src/model/types.js";
import type { Random } from "../random.js";
import { about, each, ModelBuilder, sum, total } from "./builder.js";

const featuresFor = (size: number) => Math.min(30, about(Math.sqrt(size) / 2));

/** Dense features of mixed scales, and a linear response with noise and a few outliers. */
function observe(count: number, features: number, random: Random): { x: number[]; y: number }[] {
  const scales = each(features, () => 10 ** random.uniform(-0.5, 1));
  const truth = scales.map((scale) => random.normal() / scale);
  return each(count, () => {
    const x = scales.map((scale) => scale * random.normal());
    const noise = random.normal() * (random.next() < 0.1 ? 5 : 0.5);
    return { x, y: total(x.map((value, k) => value * truth[k])) + noise };
  });
}

const label = (y: number) => (y > 0 ? 1 : -1);

/** A linear support vector machine: minimises ½‖w‖² + Σξ with y(wᵀx + b) ≥ 1 - ξ. */
export function svm(size: number, random: Random): Model {
  const model = new ModelBuilder();
  const w = each(featuresFor(size), () => model.free());
  const b = model.free();
  for (const weight of w) model.quadratic(weight, weight, 1);
  for (const { x, y } of observe(about(size - w.length - 1), w.length, random)) {
    model.atLeast([...sum(w, (k) => label(y) * x[k]), [b, label(y)], [model.variable(1), 1]], 1);
  }
  return model.finish();
}

/** The dual of a support vector machine with a Gaussian kernel: a dense Q, a box and one row. */
export function kernelSvm(size: number, random: Random): Model {
  const model = new ModelBuilder();
  const samples = observe(about(size), featuresFor(size), random);
  const spread = total(samples.map(({ x }) => total(x.map((value) => value * value)))) / samples.length;
  const alpha = samples.map(() => model.variable(-1, 0, 10));
  samples.forEach(({ x, y }, j) => {
    for (let i = j; i < samples.length; i++) {
      const distance = total(samples[i].x.map((value, k) => (value - x[k]) ** 2));
      model.quadratic(i, j, label(y) * label(samples[i].y) * Math.exp(-distance / spread));
    }
  });
  const balance = sum(alpha, (j) => label(samples[j].y));
  model.equal(balance, 0);
  return model.finish();
}

/** The rising sequence nearest to a noisy one, in least squares. */
export function isotonic(size: number, random: Random): Model {
  const model = new ModelBuilder();
  const fit = each(about(size), (k) => model.free(-50 * Math.log1p((20 * k) / size) - 15 * random.normal()));
  for (const k of fit) {
    model.quadratic(k, k, 1);
    if (k > 0) model.atLeast([[k, 1], ...sum([k - 1], () => -1)], 0);
  }
  return model.finish();
}

/** Least absolute deviations, as two inequalities a sample: minimises Σt with -t ≤ βᵀx + b - y ≤ t. */
export function l1Fit(size: number, random: Random): Model {
  const model = new ModelBuilder();
  const beta = each(featuresFor(size) + 1, () => model.free());
  for (const { x, y } of observe(about(size - beta.length), beta.length - 1, random)) {
    const [fitted, t] = [sum(beta, (k) => x[k] ?? 1), model.variable(1)];
    model.atMost([...fitted, [t, -1]], y);
    model.atLeast([...fitted, [t, 1]], y);
  }
  return model.finish();
}

/** Regression on the 90th percentile: minimises Σ(0.9u + 0.1v) with βᵀx + b + u - v = y. */
export function quantileFit(size: number, random: Random): Model {
  const model = new ModelBuilder();
  const beta = each(featuresFor(size) + 1, () => model.free());
  for (const { x, y } of observe(about((size - beta.length) / 2), beta.length - 1, random)) {
    model.equal([...sum(beta, (k) => x[k] ?? 1), [model.variable(0.9), 1], [model.variable(0.1), -1]], y);
  }
  return model.finish();
}

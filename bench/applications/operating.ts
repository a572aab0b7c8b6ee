/** Quadratic programs that run a plant or a fund. Each has about `size` variables. */
import type { Model } from "../../src/model/types.js";
import type { Random } from "../random.js";
import { about, each, ModelBuilder, sum, type Term, total, typed } from "./builder.js";

const change = (after: number, before: number): Term[] => [
  [after, 1],
  [before, -1],
];

/** Meets each hour's load from generators with quadratic fuel costs and limits on their ramps. */
export function dispatch(size: number, random: Random): Model {
  const model = new ModelBuilder();
  const units = about(Math.sqrt(size) / 1.5, 3);
  const hours = about(size / units);
  const capacities = each(units, () => 10 * (8 + random.int(50)));
  const outputs = capacities.map((most) => {
    const [price, curvature] = [typed(random.uniform(12, 45)), typed(random.uniform(0.002, 0.03))];
    const ramp = Math.round(most * random.uniform(0.12, 0.4));
    const power = each(hours, () => model.variable(price, 0.2 * most, most));
    power.forEach((now, hour) => {
      model.quadratic(now, now, curvature);
      if (hour > 0) model.between(-ramp, change(now, power[hour - 1]), ramp);
    });
    return power;
  });
  for (let hour = 0; hour < hours; hour++) {
    const share = 0.6 + 0.22 * Math.sin((Math.PI * hour) / 12) + random.uniform(-0.02, 0.02);
    model.equal(sum(outputs.map((power) => power[hour])), Math.round(share * total(capacities)));
  }
  return model.finish();
}

/** The least variance for a given return, long only, with a dense covariance and caps on assets and sectors. */
export function markowitz(size: number, random: Random): Model {
  const model = new ModelBuilder();
  const weights = each(about(size), () => model.variable(0, 0, Math.max(0.05, 3 / size)));
  const loadings = weights.map(() => each(6, (k) => (k === 0 ? 0.15 : 0) + 0.06 * random.normal()));
  for (const j of weights) {
    model.quadratic(j, j, total(loadings[j].map((f) => f * f)) + random.uniform(0.1, 0.35) ** 2);
    for (let i = j + 1; i < weights.length; i++) {
      model.quadratic(i, j, total(loadings[i].map((f, k) => f * loadings[j][k])));
    }
  }
  const returns = weights.map(() => random.uniform(0.02, 0.15));
  const gain = sum(weights, (j) => returns[j]);
  model.equal(sum(weights), 1);
  model.atLeast(gain, total(returns) / weights.length);
  const sectors = Math.min(10, about(size / 10));
  for (let sector = 0; sector < sectors; sector++) {
    model.atMost(sum(weights.filter((j) => j % sectors === sector)), 1.4 / sectors);
  }
  return model.finish();
}

/** Model predictive control of a chain of masses on springs, with states and bounded forces as variables. */
export function control(size: number, random: Random): Model {
  const model = new ModelBuilder();
  const masses = about(Math.sqrt(size) / 6, 1);
  const [states, dt] = [2 * masses, 0.2];
  const spring = (i: number, j: number) => (i === j ? -2 : Math.abs(i - j) === 1 ? 1 : 0);
  // A state lists positions, then speeds. A step is x′ = A x + B u, to second order in dt.
  const gain = (i: number) => (i < masses ? (dt * dt) / 2 : dt);
  const a = (i: number, j: number) =>
    Number(i === j) + (j < masses ? gain(i) * spring(i % masses, j) : i + masses === j ? dt : 0);
  const weighted = (weight: number, limit: number) => {
    const variable = model.variable(0, -limit, limit);
    model.quadratic(variable, variable, weight);
    return variable;
  };
  const start = each(states, (i) => (i < masses ? random.uniform(-1.5, 1.5) : 0));
  let before: number[] | undefined;
  for (let step = 0; step < about(size / (3 * masses)); step++) {
    const forces = each(masses, () => weighted(0.1, 0.5));
    const after = each(states, (i) => weighted(i < masses ? 10 : 1, i < masses ? 4 : Infinity));
    for (let i = 0; i < states; i++) {
      const terms: Term[] = [
        [after[i], 1],
        [forces[i % masses], -gain(i)],
        ...sum(before ?? [], (j) => -a(i, j)),
      ];
      model.equal(terms, before ? 0 : total(start.map((x, j) => a(i, j) * x)));
    }
    before = after;
  }
  return model.finish();
}

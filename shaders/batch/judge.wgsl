// The tests of src/batch/dense/judge.ts, for the measured point. Each gives the worst ratio of an error to its allowance.

const NO_PROOF = 1e30;

struct Limits {
  gap: f32,
  feasibility: f32,
  // What may be left of a reduced cost that must vanish, and of a certificate's sums, beside their terms.
  residue: f32,
  slack: f32,
  margin: f32,
  reach: f32,
  floor: f32,
}

// The strict ones are a little inside the host's. The others are the promise of `encode`, which docs/batches.md states.
fn limits() -> Limits {
  if (!isStrict()) { return Limits(1e-4, 1e-4, 2e-6, 2e-7, 1e-6, 1e4, 1e-2); }
  let tolerance = settings.tolerance;
  return Limits(0.5 * tolerance, 5 * tolerance, min(3e-13, 5e-6 * tolerance), 3e-12, 2e-12, 2e7, 5e-4);
}

// Of the measured point, scaled.
var<private> objective: f32;

// Whether the bound that a multiplier of this sign belongs to is finite, and that bound or else 0.
fn hasBound(t: u32, dual: f32) -> bool { return select(has[t].y, has[t].x, dual > 0) != 0; }
fn boundOf(t: u32, dual: f32) -> Wide { return select(upper[t], lower[t], dual > 0); }

fn ratio(error: f32, allowance: f32) -> f32 {
  return error / max(allowance, 1e-36);
}

// A maximum could lose a NaN, and a sum cannot.
fn measuredSize() -> f32 {
  var size = 0.0;
  for (var t = 0u; t < MINE; t++) { size += point[t].size + abs(rounded(duals[t])); }
  for (var t = 0u; t < MY_COLS; t++) { size += prices[t].size + curvature[t].size; }
  return size;
}

fn optimalError() -> f32 {
  let allowed = limits();
  var worst = 0.0;
  // The gap's positive and negative terms, the objective, and the magnitudes of its terms.
  var sums = vec4f();
  for (var t = 0u; t < MINE; t++) {
    let value = rounded(point[t].sum);
    let distance = distances(t);
    let own = allowed.feasibility * (allowed.floor + abs(value)) + allowed.residue * point[t].size;
    let callers = allowed.feasibility * (inverse(unit[t]) + point[t].size);
    worst = max(worst, ratio(-min(distance.x, distance.y), min(own, callers)));
    var dual = rounded(duals[t]);
    if (t < MY_COLS) {
      let size = abs(rounded(cost[t])) + prices[t].size + curvature[t].size;
      let residue = allowed.residue * (size + allowed.floor);
      dual = rounded(reducedCost(t, 1));
      if (!hasBound(t, dual)) { worst = max(worst, abs(dual) / residue); }
      sums += vec4f(0, 0, value * (rounded(cost[t]) + 0.5 * rounded(curvature[t].sum)), size * abs(value));
      // What would pass with no bound passes with a far one.
      if (!isStrict() && abs(dual) <= residue) {
        sums.x += abs(dual * value);
        continue;
      }
    }
    let term = dual * difference(point[t].sum, boundOf(t, dual));
    sums += vec4f(max(term, 0), max(-term, 0), 0, 0);
  }
  let totals = reduce(sums, worst);
  let scale = inverse(objectiveUnit) * (1 + abs(totals.sum.z * objectiveUnit + SIGN * settings.offset));
  let own = allowed.gap * (allowed.floor + abs(totals.sum.z)) + allowed.residue * totals.sum.w;
  let gap = max(totals.sum.x, totals.sum.y) + EPSILON * totals.sum.w;
  objective = totals.sum.z;
  return reduce(vec4f(), max(totals.peak, ratio(gap, min(own, allowed.gap * scale)))).peak;
}

// For the host, a certificate must reach as far in the caller's units as in the problem's.
fn reachFor(callersOne: f32) -> f32 {
  return select(limits().reach, max(limits().reach * callersOne, 1e4), isStrict());
}

// `sums` holds the deciding sum, the size of its terms, and what the sums that should vanish could take from it.
fn certificateError(sums: vec3f, worst: f32) -> f32 {
  let totals = reduce(vec4f(sums, 0), worst);
  if (!(totals.sum.x > 0)) { return NO_PROOF; }
  return max(totals.peak, (limits().margin * totals.sum.y + totals.sum.z) / totals.sum.x);
}

fn farkasError() -> f32 {
  var worst = 0.0;
  var sums = vec3f();
  for (var t = 0u; t < MINE; t++) {
    var dual = rounded(duals[t]);
    var size = abs(dual);
    if (t < MY_COLS) {
      dual = -rounded(prices[t].sum);
      size = abs(dual) + select(0.2, 1e-3, isStrict()) * prices[t].size;
      // In f32 the sum's rounding error counts too.
      let leak = abs(dual) + select(EPSILON * prices[t].size, 0, IS_WIDE);
      if (!hasBound(t, dual)) {
        worst = max(worst, ratio(abs(dual), limits().slack * prices[t].size));
        sums.z += leak * reachFor(inverse(unit[t]));
      }
    }
    let bound = rounded(boundOf(t, dual));
    sums += vec3f(dual * bound, size * abs(bound), 0);
  }
  return certificateError(sums, worst);
}

fn rayError() -> f32 {
  var worst = 0.0;
  var sums = vec3f();
  for (var t = 0u; t < MY_COLS; t++) {
    let term = rounded(cost[t]) * rounded(point[t].sum);
    let bend = abs(rounded(curvature[t].sum));
    worst = max(worst, ratio(bend, limits().slack * curvature[t].size));
    sums += vec3f(-term, abs(term), bend * reachFor(inverse(unit[t])));
  }
  for (var t = 0u; t < MINE; t++) {
    let rate = rounded(point[t].sum);
    if (!hasBound(t, -rate)) { continue; }
    worst = max(worst, ratio(abs(rate), limits().slack * point[t].size));
    sums.z += abs(rate) * reachFor(unit[t] * inverse(objectiveUnit));
  }
  return certificateError(sums, worst);
}

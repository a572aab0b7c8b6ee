// Refines a candidate answer until it is a proof, as in src/batch/dense/refine.ts.

const FACE = 0u;
const INTERIOR = 1u;
const FARKAS = 2u;
const RAY = 3u;
// No candidate, but the iterate's next step, which needs a factor as they do.
const NEWTON = 4u;

const STIFFNESS = select(1e3, 1e6, IS_WIDE);
const MAX_ROUNDS = 8;
const PROGRESS = 0.3;
const CUT = 100 * EPSILON;

fn isHeld(kind: u32, t: u32) -> bool {
  return kind != INTERIOR && isActive[t];
}

fn goalOf(kind: u32, t: u32) -> Wide {
  return select(Wide(), boundOf(t, rounded(y[t])), kind == FACE);
}

fn weightFor(kind: u32, t: u32) -> f32 {
  if (kind == INTERIOR || kind == NEWTON) { return dot(z[t], 1 / s[t]); }
  if (kind == FARKAS) { return select(0, abs(rounded(y[t])), isActive[t]); }
  return select(f32(t < MY_COLS) / STIFFNESS, STIFFNESS, isActive[t]);
}

fn propose(kind: u32) {
  for (var t = 0u; t < MY_COLS; t++) { point[t].sum = select(x[t], Wide(), kind == FARKAS); }
  for (var t = 0u; t < MINE; t++) { duals[t] = select(Wide(), y[t], kind == INTERIOR || (kind != RAY && isActive[t])); }
}

// Keeps x within its bounds and the multipliers to their signs, and cuts the noise from a certificate.
fn tidy(kind: u32) {
  var least = 0.0;
  if (kind >= FARKAS) {
    for (var t = 0u; t < MY_COLS; t++) { least = max(least, abs(rounded(point[t].sum))); }
    for (var t = MY_COLS; t < MINE; t++) { least = max(least, abs(rounded(duals[t]))); }
    least = CUT * reduce(vec4f(), least).peak;
  }
  for (var t = 0u; t < MY_COLS; t++) {
    let value = rounded(point[t].sum);
    if (isHeld(kind, t) || (kind >= FARKAS && (hasBound(t, -value) || abs(value) < least))) {
      point[t].sum = goalOf(kind, t);
    } else if (kind < FARKAS) {
      point[t].sum = withinBounds(t, point[t].sum);
    }
  }
  for (var t = MY_COLS; t < MINE; t++) {
    if (!hasBound(t, rounded(duals[t])) || abs(rounded(duals[t])) < least) { duals[t] = Wide(); }
  }
}

fn correct(kind: u32) {
  var pull: array<Wide, MINE>;
  for (var t = 0u; t < MINE; t++) {
    pull[t] = widen(select(0, weight[t] * difference(goalOf(kind, t), point[t].sum), isHeld(kind, t)));
  }
  change = pull;
  for (var t = 0u; t < MY_COLS; t++) {
    change[t] = add(change[t], widen(difference(duals[t], reducedCost(t, f32(kind < FARKAS)))));
  }
  solveInPlace();
  for (var t = 0u; t < MY_COLS && kind != FARKAS; t++) { point[t].sum = add(point[t].sum, change[t]); }
  for (var t = 0u; t < MINE && kind != RAY; t++) {
    if (kind == INTERIOR || isActive[t]) { duals[t] = add(duals[t], addScaled(pull[t], -weight[t], change[t])); }
  }
}

fn errorOf(kind: u32) -> f32 {
  measure();
  if (!isFinite(reduce(vec4f(measuredSize()), 0).sum.x)) { return NO_PROOF; }
  if (kind == FARKAS) { return farkasError(); }
  if (kind == RAY) { return rayError(); }
  return optimalError();
}

// Whether the measured point is now a proof of this kind. The factor must be that of its weights.
fn prove(kind: u32) -> bool {
  propose(kind);
  var previous = NO_PROOF;
  for (var turn = 0; turn <= MAX_ROUNDS; turn++) {
    if (turn > 0) { correct(kind); }
    tidy(kind);
    let error = errorOf(kind);
    if (!isFinite(error) || error == NO_PROOF) { return false; }
    if (error <= 1 && (turn > 0 || kind != FACE)) { return true; }
    if (turn > 1 && error > PROGRESS * previous) { return false; }
    previous = error;
  }
  return false;
}

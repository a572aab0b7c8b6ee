// The iterate and its step, as in src/batch/dense/iterate.ts and step.ts. A vec2f holds a constraint's two sides, and
// a side that is not there has s = 1 and z = 0. Only x and y need be wide: an error in s or z merely moves the centre.

const SIDES = vec2f(1, -1);
const STEP_SHARE = 0.99;
const LEAST_LAG = 0.1;
const FAR = 30.0;

var<private> x: array<Wide, MY_COLS>;
var<private> y: array<Wide, MINE>;
var<private> s: array<vec2f, MINE>;
var<private> z: array<vec2f, MINE>;
var<private> isActive: array<bool, MINE>;
var<private> primalResidual: array<vec2f, MINE>;
var<private> dualResidual: array<f32, MY_COLS>;

struct Outlook {
  gap: f32,
  products: f32,
  numSides: f32,
  seemsInfeasible: bool,
  seemsUnbounded: bool,
}

fn isEquation(t: u32) -> bool {
  return has[t].x * has[t].y != 0 && rounded(lower[t]) == rounded(upper[t]);
}

fn withinBounds(t: u32, value: Wide) -> Wide {
  if (has[t].x != 0 && difference(value, lower[t]) < 0) { return lower[t]; }
  if (has[t].y != 0 && difference(value, upper[t]) > 0) { return upper[t]; }
  return value;
}

// Gx - h at the measured point.
fn distances(t: u32) -> vec2f {
  return has[t] * vec2f(difference(point[t].sum, lower[t]), difference(upper[t], point[t].sum));
}

// Gives every side the product s z = `product`. An active side keeps the multiplier that y gives it, and any
// other keeps its slack.
fn centreSides(t: u32, product: f32) {
  let given = has[t] * max(SIDES * rounded(y[t]), vec2f());
  let distance = abs(distances(t));
  let least = vec2f(sqrt(product));
  let slack = select(max(distance, least), product / max(given, least), given > distance);
  s[t] = select(vec2f(1), slack, has[t] != vec2f());
  z[t] = has[t] * product / s[t];
  y[t] = widen(dot(SIDES, z[t]));
  isActive[t] = isEquation(t) || any(given > distance);
}

// Finds the residuals and what they suggest. If `product` is not 0, it first centres the sides there.
fn evaluate(product: f32) -> Outlook {
  for (var t = 0u; t < MY_COLS; t++) { point[t].sum = x[t]; }
  for (var turn = u32(product == 0); turn < 2; turn++) {
    duals = y;
    measure();
    for (var t = 0u; t < MINE && turn == 0; t++) { centreSides(t, product); }
  }
  var sides = vec4f();
  for (var t = 0u; t < MINE; t++) {
    primalResidual[t] = distances(t) - has[t] * s[t];
    let bounds = vec2f(rounded(lower[t]), -rounded(upper[t]));
    sides += vec4f(dot(z[t], s[t]), dot(z[t], abs(primalResidual[t])), dot(z[t], bounds), has[t].x + has[t].y);
  }
  // The objective, cᵀx, xᵀrd and ‖Gᵀz‖.
  var sums = vec4f();
  var reach = 0.0;
  for (var t = 0u; t < MY_COLS; t++) {
    dualResidual[t] = difference(reducedCost(t, 1), y[t]);
    let rates = vec3f(rounded(cost[t]) + 0.5 * rounded(curvature[t].sum), rounded(cost[t]), dualResidual[t]);
    sums += vec4f(rounded(x[t]) * rates, abs(difference(prices[t].sum, -y[t])));
    reach = max(reach, abs(rounded(x[t])));
  }
  let side = reduce(sides, 0).sum;
  let column = reduce(sums, reach);
  let gap = (side.x + side.y + abs(column.sum.z)) / (1 + abs(column.sum.x));
  let seemsUnbounded = column.peak > FAR && column.sum.y < 0 && column.sum.z < 0.1 * column.sum.y;
  return Outlook(gap, side.x, side.w, side.z > FAR * column.sum.w, seemsUnbounded);
}

// A constraint's part of a direction. Its C dx is in `change`.
struct Direction {
  dy: Wide,
  ds: vec2f,
  dz: vec2f,
}

var<private> direction: array<Direction, MINE>;

// N(η, t), for the t that is in each direction's dz. Returns dxᵀrd + dzᵀrp.
fn newton(eta: f32) -> f32 {
  for (var t = 0u; t < MINE; t++) {
    direction[t].dz -= z[t] / s[t] * eta * primalResidual[t];
    direction[t].dy = widen(dot(SIDES, direction[t].dz));
    change[t] = direction[t].dy;
  }
  for (var t = 0u; t < MY_COLS; t++) { change[t] = add(change[t], widen(-eta * dualResidual[t])); }
  solveInPlace();
  var sum = 0.0;
  for (var t = 0u; t < MINE; t++) {
    let moved = has[t] * SIDES * rounded(change[t]);
    let dz = direction[t].dz - z[t] / s[t] * moved;
    direction[t] = Direction(addScaled(direction[t].dy, -weight[t], change[t]), moved + eta * primalResidual[t], dz);
    sum += dot(dz, primalResidual[t]);
  }
  for (var t = 0u; t < MY_COLS; t++) { sum += rounded(change[t]) * dualResidual[t]; }
  return reduce(vec4f(sum), 0).sum.x;
}

var<private> perTau: array<Direction, MINE>;
var<private> changePerTau: array<Wide, MY_COLS>;

// Turns ds and dz into the embedding's rates. Returns Σ s z times both rates, and the fastest rate of decrease.
fn findRates(dTau: f32, kappaRate: f32) -> Totals {
  var least = vec2f(dTau, kappaRate);
  var crossed = 0.0;
  for (var t = 0u; t < MINE; t++) {
    let ds = has[t] * ((direction[t].ds + dTau * perTau[t].ds) / s[t] + dTau);
    let dz = has[t] * ((direction[t].dz + dTau * perTau[t].dz) / (z[t] + (1 - has[t])) + dTau);
    direction[t] = Direction(direction[t].dy, ds, dz);
    least = min(least, min(ds, dz));
    crossed += dot(s[t] * ds, z[t] * dz);
  }
  return reduce(vec4f(crossed), -min(least.x, least.y));
}

fn advance(stride: f32, dTau: f32) {
  let rescale = 1 / (1 + stride * dTau);
  for (var t = 0u; t < MY_COLS; t++) {
    x[t] = addScaled(x[t], stride * rescale, addScaled(change[t], dTau, changePerTau[t]));
  }
  for (var t = 0u; t < MINE; t++) {
    s[t] = select(vec2f(1), s[t] * (1 + stride * direction[t].ds) * rescale, has[t] != vec2f());
    z[t] *= (1 + stride * direction[t].dz) * rescale;
    y[t] = addScaled(y[t], stride * rescale, addScaled(direction[t].dy, dTau, perTau[t].dy));
    // As z shrinks, its earlier rounding errors would come to part it from y.
    let expected = dot(SIDES, z[t]);
    if (abs(rounded(y[t]) - expected) > 1e-3 * (z[t].x + z[t].y)) { y[t] = widen(expected); }
    isActive[t] = isEquation(t) || any(direction[t].ds < direction[t].dz);
  }
}

// The iterate's scalars, and the length of the step that led to it.
struct Progress {
  kappa: f32,
  lag: f32,
  stride: f32,
}

// Its three solves are one loop, since a compiler inlines every call.
fn takeStep(outlook: Outlook, kappa: f32, lag: f32) -> Progress {
  let products = kappa + outlook.products;
  var eta = 1.0;
  var stiffness = 0.0;
  var sigma = 0.0;
  var dTau = 0.0;
  var kappaRate = 0.0;
  var rates = Totals();
  for (var turn = 0; turn < 3; turn++) {
    let centre = sigma * products / (outlook.numSides + 1);
    for (var t = 0u; t < MINE; t++) {
      let corrected = has[t] * centre / s[t] - z[t] * (1 + direction[t].ds * direction[t].dz);
      direction[t].dz = select(f32(turn - 2) * z[t], corrected, turn == 2);
    }
    if (turn == 2) { eta = (1 - sigma) * min(1, lag * (outlook.numSides + 1) / (LEAST_LAG * products)); }
    let response = newton(eta);
    if (turn == 0) {
      stiffness = max(kappa, products - response);
      perTau = direction;
      for (var t = 0u; t < MY_COLS; t++) { changePerTau[t] = change[t]; }
      continue;
    }
    let kappaCross = kappaRate * dTau;
    dTau = (response - rates.sum.x - kappa * kappaCross) / stiffness;
    kappaRate = centre / kappa - 1 - kappaCross - dTau;
    rates = findRates(dTau, kappaRate);
    let left = 1 - 1 / max(1, rates.peak);
    sigma = left * left * left;
  }
  let stride = STEP_SHARE / max(STEP_SHARE, rates.peak);
  advance(stride, dTau);
  let rescale = 1 / (1 + stride * dTau);
  return Progress(kappa * (1 + stride * kappaRate) * rescale, lag * (1 - stride * eta) * rescale * rescale, stride);
}

// The problem's own units, as in src/batch/dense/units.ts. Here the data are scaled by them, since f32 has little range.

const MAX_SWEEPS = 8;
const NEGLIGIBLE = 1e-6;

// Powers of two, so that scaling is exact. During the sweeps they are logarithms.
var<private> unit: array<f32, MINE>;
var<private> objectiveUnit: f32;

fn postUnits() {
  sync();
  for (var t = 0u; t < MINE; t++) { board[t * LANES + lane] = widen(unit[t]); }
  sync();
}

// Posts each line's largest entry of A. The next `postUnits` is the barrier for it.
fn postLargest() {
  for (var t = 0u; t < MY_COLS; t++) {
    var size = 0.0;
    for (var i = 0u; i < M; i++) { size = max(size, abs(columns[t * M + i])); }
    largest[columnOf(t)] = size;
  }
  for (var t = MY_COLS; t < MINE; t++) {
    var size = 0.0;
    for (var j = 0u; j < N; j++) { size = max(size, abs(rows[(t - MY_COLS) * N + j])); }
    largest[ROWS_AT + rowOf(t)] = size;
  }
}

// A number's logarithm and a count of 1, or nothing for a zero.
fn logOf(a: f32) -> vec2f {
  return select(vec2f(), vec2f(log2(max(abs(a), 1e-37)), 1), a != 0);
}

fn entryLog(a: f32, i: u32, j: u32) -> vec2f {
  return logOf(select(0, a, abs(a) > NEGLIGIBLE * min(largest[ROWS_AT + i], largest[j])));
}

fn boundLogs(t: u32) -> vec2f {
  return logOf(rounded(lower[t])) + logOf(rounded(upper[t]));
}

fn diagonalLog(t: u32) -> vec2f {
  return select(vec2f(), logOf(hessian[t * N + min(columnOf(t), N - 1)]), QUADRATIC);
}

fn fitRows() {
  postUnits();
  for (var t = MY_COLS; t < MINE; t++) {
    var fit = boundLogs(t);
    for (var j = 0u; j < N; j++) {
      let entry = entryLog(rows[(t - MY_COLS) * N + j], rowOf(t), j);
      fit += vec2f(entry.x + entry.y * rounded(board[j]), entry.y);
    }
    unit[t] = fit.x / max(fit.y, 1);
  }
}

fn fitWhole() {
  var bounds = vec2f();
  for (var t = 0u; t < MINE; t++) { bounds += boundLogs(t) - vec2f(boundLogs(t).y * unit[t], 0); }
  var terms = vec4f();
  for (var t = 0u; t < MY_COLS; t++) {
    let both = vec4f(logOf(rounded(cost[t])), diagonalLog(t));
    terms += both + vec4f(both.y, 0, 2 * both.w, 0) * unit[t];
  }
  bounds = reduce(vec4f(bounds, 0, 0), 0).sum.xy;
  terms = reduce(terms, 0).sum;
  let count = max(terms.y + terms.w, 1);
  let say = vec2f(terms.x * terms.w - terms.z * terms.y, terms.y * terms.w) / count;
  let shift = (bounds.x + say.x) / max(bounds.y + say.y, 0.5);
  for (var t = 0u; t < MINE; t++) { unit[t] += shift; }
  objectiveUnit = (terms.x + terms.z + shift * (terms.y + 2 * terms.w)) / count;
}

// Returns the largest move.
fn fitColumns() -> f32 {
  postUnits();
  var moved = 0.0;
  for (var t = 0u; t < MY_COLS; t++) {
    if (columnOf(t) >= COLS) { continue; }
    let linear = logOf(rounded(cost[t]));
    let quadratic = diagonalLog(t);
    var fit = boundLogs(t) + vec2f(objectiveUnit - linear.x, 1) * linear.y;
    fit += vec2f(2 * (objectiveUnit - quadratic.x), 4) * quadratic.y;
    for (var i = 0u; i < M; i++) {
      let entry = entryLog(columns[t * M + i], i, columnOf(t));
      fit += vec2f(entry.y * rounded(board[ROWS_AT + i]) - entry.x, entry.y);
    }
    let fitted = fit.x / max(fit.y, 1);
    moved = max(moved, abs(fitted - unit[t]));
    unit[t] = fitted;
  }
  return reduce(vec4f(), moved).peak;
}

// Within 2^±60, so that a ratio of two is a normal number.
fn powerOfTwo(exponent: f32) -> f32 {
  return bitcast<f32>(u32(clamp(exponent, -60, 60) + 127.5) << 23);
}

// 1 / a for a power of two. A division need not be exact.
fn inverse(a: f32) -> f32 {
  return bitcast<f32>(0x7f000000u - bitcast<u32>(a));
}

fn scaleToUnits() {
  postLargest();
  for (var sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    fitRows();
    fitWhole();
    if (fitColumns() < 0.5) { break; }
  }
  objectiveUnit = powerOfTwo(objectiveUnit);
  for (var t = 0u; t < MINE; t++) {
    unit[t] = powerOfTwo(unit[t]);
    lower[t] *= inverse(unit[t]);
    upper[t] *= inverse(unit[t]);
  }
  postUnits();
  for (var t = 0u; t < MY_COLS; t++) {
    let perObjective = unit[t] * inverse(objectiveUnit);
    cost[t] *= perObjective;
    for (var i = 0u; i < M; i++) { columns[t * M + i] *= unit[t] * inverse(rounded(board[ROWS_AT + i])); }
    for (var k = 0u; k < N; k++) { hessian[t * N + k] = hessian[t * N + k] * rounded(board[k]) * perObjective; }
  }
  for (var t = MY_COLS; t < MINE; t++) {
    for (var j = 0u; j < N; j++) { rows[(t - MY_COLS) * N + j] *= rounded(board[j]) * inverse(unit[t]); }
  }
}

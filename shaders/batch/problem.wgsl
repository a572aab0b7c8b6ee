// One problem, loaded into its lanes. The files of this folder solve as those of src/batch/dense do, which explain why.
//
// src/batch/gpu/source.ts declares the shape. N and M are COLS and ROWS rounded up to a multiple of STEP. A lane has
// MINE constraints, in slots t: first MY_COLS columns, then MY_ROWS rows. One past the shape is zero and has no bounds.

const MINE = MY_COLS + MY_ROWS;
const ROWS_AT = MY_COLS * LANES;

struct Totals {
  sum: vec4f,
  peak: f32,
}

struct Settings {
  count: u32,
  zero: u32,
  // For `solve`: its tolerance, which the host will hold the answers to. For `encode`: 0.
  tolerance: f32,
  offset: f32,
  // For each field: how far apart two problems' numbers are, and how far on their low parts are, or 0.
  fields: array<vec4u, 7>,
}

@group(0) @binding(0) var<storage> colCost: array<u32>;
@group(0) @binding(1) var<storage> colLower: array<u32>;
@group(0) @binding(2) var<storage> colUpper: array<u32>;
@group(0) @binding(3) var<storage> rowLower: array<u32>;
@group(0) @binding(4) var<storage> rowUpper: array<u32>;
@group(0) @binding(5) var<storage> matrixValues: array<u32>;
@group(0) @binding(6) var<storage> hessianValues: array<u32>;
// A stage may have only eight storage buffers, so this holds the pattern and, from RECORDS_AT on, the answers. The
// pattern is 1 + the place among the values, or 0, for each entry of A and then of Q, by rows.
@group(0) @binding(7) var<storage, read_write> work: array<f32>;
@group(0) @binding(8) var<uniform> settings: Settings;

const COST = 0u;
const COL_LOWER = 1u;
const COL_UPPER = 2u;
const ROW_LOWER = 3u;
const ROW_UPPER = 4u;
const MATRIX = 5u;
const HESSIAN = 6u;

var<private> problem: u32;
// 1 once a lane has met crossed bounds, and 2 once it has met a number that no problem may hold.
var<private> fault: f32;
// What the benchmark prices: 4,096 for each factor, and 1 for each solve with it or measuring of a point.
var<private> effort: f32;

var<private> cost: array<Wide, MY_COLS>;
// A bound that is infinite is 0 here and in `has`, whose two entries are for the lower and the upper side.
var<private> lower: array<Wide, MINE>;
var<private> upper: array<Wide, MINE>;
var<private> has: array<vec2f, MINE>;
// The high parts alone.
var<private> rows: array<f32, MY_ROWS * N>;
var<private> columns: array<f32, MY_COLS * M>;
var<private> hessian: array<f32, MY_COLS * N>;

// The column, or the row, in a slot.
fn columnOf(t: u32) -> u32 { return t * LANES + lane; }
fn rowOf(t: u32) -> u32 { return (t - MY_COLS) * LANES + lane; }

fn widen(a: f32) -> Wide { return join(a, 0); }
fn difference(a: Wide, b: Wide) -> f32 { return rounded(add(a, -b)); }

// WGSL may assume that there is no NaN and no infinity, so these are told by their bits.
fn magnitudeBits(bits: u32) -> u32 { return bits & 0x7fffffffu; }
const INFINITY_BITS = 0x7f800000u;
fn isFinite(a: f32) -> bool { return magnitudeBits(bitcast<u32>(a)) < INFINITY_BITS; }

fn bitsOf(field: u32, k: u32) -> u32 {
  let at = problem * settings.fields[field].x + k;
  if (field == COST) { return colCost[at]; }
  if (field == COL_LOWER) { return colLower[at]; }
  if (field == COL_UPPER) { return colUpper[at]; }
  if (field == ROW_LOWER) { return rowLower[at]; }
  if (field == ROW_UPPER) { return rowUpper[at]; }
  if (field == MATRIX) { return matrixValues[at]; }
  return hessianValues[at];
}

fn readFinite(field: u32, k: u32) -> f32 {
  let bits = bitsOf(field, k);
  if (magnitudeBits(bits) < INFINITY_BITS) { return bitcast<f32>(bits); }
  fault = 2;
  return 0;
}

// Whether the answer goes on to the host's check in f64.
fn isStrict() -> bool {
  return IS_WIDE && settings.tolerance > 0;
}

fn hasLows(field: u32) -> bool {
  return IS_WIDE && settings.fields[field].y != 0;
}

fn readWide(field: u32, k: u32) -> Wide {
  if (!hasLows(field)) { return widen(readFinite(field, k)); }
  return join(readFinite(field, k), readFinite(field, k + settings.fields[field].y));
}

// An entry of A or of Q. `part` is 0, or the distance to the low parts.
fn matrixEntry(i: u32, j: u32, part: u32) -> f32 {
  if (i >= ROWS || j >= COLS) { return 0; }
  let place = u32(work[i * COLS + j]);
  if (place == 0) { return 0; }
  return readFinite(MATRIX, place - 1 + part);
}

fn hessianEntry(i: u32, j: u32, part: u32) -> f32 {
  if (i >= COLS || j >= COLS) { return 0; }
  let place = u32(work[(ROWS + i) * COLS + j]);
  if (place == 0) { return 0; }
  return SIGN * readFinite(HESSIAN, place - 1 + part);
}

// Whether a bound is finite. `side` is 1 for a lower one, and 0 for an upper one: the sign bit that makes it no bound.
fn isBound(field: u32, k: u32, side: u32) -> bool {
  let bits = bitsOf(field, k);
  if (magnitudeBits(bits) < bitcast<u32>(1e20f)) { return true; }
  if (magnitudeBits(bits) > INFINITY_BITS || (bits >> 31) != side) { fault = 2; }
  return false;
}

fn loadBounds(t: u32, lowerField: u32, upperField: u32, k: u32) {
  has[t] = vec2f(f32(isBound(lowerField, k, 1)), f32(isBound(upperField, k, 0)));
  if (has[t].x != 0) { lower[t] = readWide(lowerField, k); }
  if (has[t].y != 0) { upper[t] = readWide(upperField, k); }
  if (has[t].x * has[t].y != 0 && rounded(lower[t]) > rounded(upper[t])) { fault = max(fault, 1); }
}

fn loadHessian(t: u32) {
  let j = columnOf(t);
  for (var k = 0u; k < COLS; k++) {
    let entry = hessianEntry(j, k, 0);
    hessian[t * N + k] = entry;
    if (!SQUARE) { continue; }
    let scale = sqrt(abs(hessianEntry(j, j, 0))) * sqrt(abs(hessianEntry(k, k, 0)));
    if (abs(entry - hessianEntry(k, j, 0)) > 1e-6 * (abs(entry) + scale)) { fault = 2; }
  }
}

// Frees each empty row that 0 satisfies, or misses by a bound that is only a rounded zero.
fn dropEmptyRows() {
  var largest = 0.0;
  for (var t = MY_COLS; t < MINE; t++) { largest = max(largest, max(abs(rounded(lower[t])), abs(rounded(upper[t])))); }
  largest = reduce(vec4f(), largest).peak;
  let allowed = select(1e-6 * min(1, largest), min(settings.tolerance, 1e-13 * largest), isStrict());
  for (var t = MY_COLS; t < MINE; t++) {
    var size = 0.0;
    for (var j = 0u; j < N; j++) { size += abs(rows[(t - MY_COLS) * N + j]); }
    if (size != 0 || rounded(lower[t]) > allowed || rounded(upper[t]) < -allowed) { continue; }
    has[t] = vec2f();
    lower[t] = Wide();
    upper[t] = Wide();
  }
}

// Returns the worst fault.
fn load() -> f32 {
  for (var t = 0u; t < MY_COLS; t++) {
    let j = columnOf(t);
    if (j >= COLS) { continue; }
    cost[t] = SIGN * readWide(COST, j);
    loadBounds(t, COL_LOWER, COL_UPPER, j);
    for (var i = 0u; i < ROWS; i++) { columns[t * M + i] = matrixEntry(i, j, 0); }
    if (QUADRATIC) { loadHessian(t); }
  }
  for (var t = MY_COLS; t < MINE; t++) {
    let i = rowOf(t);
    if (i >= ROWS) { continue; }
    loadBounds(t, ROW_LOWER, ROW_UPPER, i);
    for (var j = 0u; j < COLS; j++) { rows[(t - MY_COLS) * N + j] = matrixEntry(i, j, 0); }
  }
  dropEmptyRows();
  return reduce(vec4f(), fault).peak;
}

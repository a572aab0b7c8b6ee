// K = Q + Cᵀ diag(weight) C as L U. A lane keeps the row of its column: L to the left of the diagonal, and U to the
// right. So both sweeps of a solve read only the lane's own row.

const LEAST_PIVOT = 4 * EPSILON;
const LEAST_CURVATURE = 1e-3 * EPSILON;
const HESSIAN_NOISE = 2e-6;

var<private> weight: array<f32, MINE>;
var<private> factor: array<Wide, MY_COLS * N>;
var<private> inversePivot: array<Wide, MY_COLS>;
// What `solveInPlace` works on.
var<private> change: array<Wide, MINE>;

// Adds STEP rows' share, which the lanes first lay side by side in the tile.
fn addRows(first: u32) {
  sync();
  for (var t = 0u; t < MY_COLS; t++) {
    @unroll for (var r = 0u; r < STEP; r++) { tile[columnOf(t) * STEP + r] = columns[t * M + first + r]; }
  }
  sync();
  for (var t = 0u; t < MY_COLS; t++) {
    var scaled: array<Wide, STEP>;
    var size = 0.0;
    @unroll for (var r = 0u; r < STEP; r++) {
      scaled[r] = addScaled(Wide(), columns[t * M + first + r], board[ROWS_AT + first + r]);
      size += abs(rounded(scaled[r]));
    }
    if (size == 0) { continue; }
    @unroll for (var k = 0u; k <= columnOf(t); k++) {
      var sum = factor[t * N + k];
      @unroll for (var r = 0u; r < STEP; r++) { sum = addScaled(sum, tile[k * STEP + r], scaled[r]); }
      factor[t * N + k] = sum;
    }
  }
}

// Turns K's lower triangle into the factor. Returns the lane's least pivot, as it was before it was made positive.
fn eliminate() -> f32 {
  var least: array<f32, MY_COLS>;
  for (var t = 0u; t < MY_COLS; t++) {
    least[t] = LEAST_PIVOT * rounded(factor[t * N + min(columnOf(t), N - 1)]) + LEAST_CURVATURE;
  }
  var lowest = 1.0;
  for (var p = 0u; p < COLS; p++) {
    sync();
    for (var t = 0u; t < MY_COLS; t++) {
      var entry = factor[t * N + p];
      if (columnOf(t) == p) {
        lowest = min(lowest, rounded(entry));
        entry = add(select(entry, -entry, rounded(entry) < 0), widen(least[t]));
      }
      board[columnOf(t)] = entry;
    }
    sync();
    let reciprocal = divide(widen(1), board[p]);
    for (var t = 0u; t < MY_COLS; t++) {
      let j = columnOf(t);
      if (j < p || j >= COLS) { continue; }
      let multiplier = multiply(factor[t * N + p], reciprocal);
      factor[t * N + p] = multiplier;
      if (j == p) { inversePivot[t] = reciprocal; }
      // The pivot's lane takes the column as its row of U. The others update their part of the triangle.
      @unroll for (var k = (p + 1) / STEP * STEP; k <= select(j, N - 1, j == p); k++) {
        if (k > p) { factor[t * N + k] = select(addProduct(factor[t * N + k], -multiplier, board[k]), board[k], j == p); }
      }
    }
  }
  return lowest;
}

fn copyHessian(t: u32, share: f32, extra: f32) {
  for (var k = 0u; k < N; k++) { factor[t * N + k] = widen(share * hessian[t * N + k]); }
  let at = t * N + min(columnOf(t), N - 1);
  factor[at] = add(factor[at], widen(extra));
}

// Without `curved`, Q is left out.
fn factorise(curved: bool) {
  effort += 4096;
  sync();
  for (var t = MY_COLS; t < MINE; t++) { board[ROWS_AT + rowOf(t)] = widen(weight[t]); }
  for (var t = 0u; t < MY_COLS; t++) { copyHessian(t, f32(curved), weight[t]); }
  for (var first = 0u; first < ROWS; first += STEP) { addRows(first); }
  _ = eliminate();
}

// Replaces `change` by C K⁻¹ Cᵀ times it.
fn solveInPlace() {
  effort += 1;
  sync();
  for (var t = MY_COLS; t < MINE; t++) { board[ROWS_AT + rowOf(t)] = change[t]; }
  sync();
  for (var t = 0u; t < MY_COLS; t++) { change[t] = add(change[t], columnProduct(t).sum); }
  for (var p = 0u; p + 1 < COLS; p++) {
    if (lane == p % LANES) { board[p] = change[p / LANES]; }
    sync();
    for (var t = 0u; t < MY_COLS; t++) {
      if (columnOf(t) > p && columnOf(t) < COLS) { change[t] = addProduct(change[t], -factor[t * N + p], board[p]); }
    }
  }
  for (var left = COLS; left > 0; left--) {
    let p = left - 1;
    if (lane == p % LANES) {
      change[p / LANES] = multiply(change[p / LANES], inversePivot[p / LANES]);
      board[p] = change[p / LANES];
    }
    sync();
    for (var t = 0u; t < MY_COLS; t++) {
      if (columnOf(t) < p) { change[t] = addProduct(change[t], -factor[t * N + p], board[p]); }
    }
  }
  for (var t = MY_COLS; t < MINE; t++) { change[t] = rowProduct(t).sum; }
}

// Whether Q has a factor once its diagonal is raised by what noise in its entries could take away.
fn isConvex() -> bool {
  sync();
  for (var t = 0u; t < MY_COLS; t++) {
    board[columnOf(t)] = widen(inverseSqrt(max(hessian[t * N + min(columnOf(t), N - 1)], 1e-30)));
  }
  sync();
  var lowest = 0.0;
  for (var t = 0u; t < MY_COLS; t++) {
    let radius = hessianProduct(t).size;
    // Without a positive diagonal entry, the whole row must be zero.
    if (hessian[t * N + min(columnOf(t), N - 1)] <= 0) { lowest -= radius; }
    copyHessian(t, 1, HESSIAN_NOISE * radius / rounded(board[columnOf(t)]));
  }
  lowest = min(lowest, eliminate());
  return reduce(vec4f(), -lowest).peak <= 0;
}

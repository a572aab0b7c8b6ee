// Products with A and Q. Their vector is on the board.

// A sum, and the sum of its terms' magnitudes.
struct Terms {
  sum: Wide,
  size: f32,
}

fn addTerm(terms: Terms, a: f32, b: Wide) -> Terms {
  return Terms(addScaled(terms.sum, a, b), terms.size + abs(a * rounded(b)));
}

fn rowProduct(t: u32) -> Terms {
  var terms = Terms();
  if (rowOf(t) >= ROWS) { return terms; }
  @unroll for (var j = 0u; j < N; j++) { terms = addTerm(terms, rows[(t - MY_COLS) * N + j], board[j]); }
  return terms;
}

fn columnProduct(t: u32) -> Terms {
  var terms = Terms();
  if (columnOf(t) >= COLS) { return terms; }
  @unroll for (var i = 0u; i < M; i++) { terms = addTerm(terms, columns[t * M + i], board[ROWS_AT + i]); }
  return terms;
}

fn hessianProduct(t: u32) -> Terms {
  var terms = Terms();
  if (!QUADRATIC || columnOf(t) >= COLS) { return terms; }
  @unroll for (var k = 0u; k < N; k++) { terms = addTerm(terms, hessian[t * N + k], board[k]); }
  return terms;
}

// The point that is measured: x in the columns' slots of `point`, and y in the rows' slots of `duals`.
var<private> point: array<Terms, MINE>;
var<private> duals: array<Wide, MINE>;
// Aᵀy and Qx.
var<private> prices: array<Terms, MY_COLS>;
var<private> curvature: array<Terms, MY_COLS>;
// 1, or 0 while only a feasible point is sought.
var<private> objectiveShare: f32;

// What f32 lost of the caller's f64 matrices. It matters only in residuals, and is read from the buffers unscaled.
fn addLowParts() {
  sync();
  for (var t = 0u; t < MY_COLS; t++) { board[columnOf(t)] = point[t].sum * unit[t]; }
  for (var t = MY_COLS; t < MINE; t++) { board[ROWS_AT + rowOf(t)] = duals[t] * inverse(unit[t]); }
  sync();
  let matrixLows = settings.fields[MATRIX].y;
  let hessianLows = settings.fields[HESSIAN].y;
  for (var t = 0u; t < MINE; t++) {
    var sum = 0.0;
    if (t >= MY_COLS) {
      for (var j = 0u; j < COLS && matrixLows != 0; j++) {
        sum += matrixEntry(rowOf(t), j, matrixLows) * rounded(board[j]);
      }
      point[t].sum = add(point[t].sum, widen(sum * inverse(unit[t])));
      continue;
    }
    for (var i = 0u; i < ROWS && matrixLows != 0; i++) {
      sum += matrixEntry(i, columnOf(t), matrixLows) * rounded(board[ROWS_AT + i]);
    }
    prices[t].sum = add(prices[t].sum, widen(sum * unit[t]));
    sum = 0;
    for (var k = 0u; k < COLS && hessianLows != 0; k++) {
      sum += hessianEntry(columnOf(t), k, hessianLows) * rounded(board[k]);
    }
    curvature[t].sum = add(curvature[t].sum, widen(sum * objectiveShare * unit[t] * inverse(objectiveUnit)));
  }
}

// Forms Ax, Aᵀy and Qx.
fn measure() {
  effort += 1;
  sync();
  for (var t = 0u; t < MY_COLS; t++) { board[columnOf(t)] = point[t].sum; }
  for (var t = MY_COLS; t < MINE; t++) { board[ROWS_AT + rowOf(t)] = duals[t]; }
  sync();
  for (var t = 0u; t < MY_COLS; t++) {
    point[t].size = abs(rounded(point[t].sum));
    prices[t] = columnProduct(t);
    curvature[t] = hessianProduct(t);
  }
  for (var t = MY_COLS; t < MINE; t++) { point[t] = rowProduct(t); }
  if (hasLows(MATRIX) || hasLows(HESSIAN)) { addLowParts(); }
}

// Qx + share · c - Aᵀy
fn reducedCost(t: u32, share: f32) -> Wide {
  return add(add(curvature[t].sum, share * cost[t]), -prices[t].sum);
}

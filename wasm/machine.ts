/**
 * The AssemblyScript twin of src/cpu/kernels/machine.ts, which documents each function: the heap is the
 * module's memory, and the innermost loops use 128-bit SIMD.
 */
export type Int = i32;
export type Real = f64;

// @inline
function address(at: Int): usize {
  return (at as usize) << 3;
}

// @inline
export function int(at: Int): Int {
  return load<i32>((at as usize) << 2);
}

// @inline
export function setInt(at: Int, value: Int): void {
  store<i32>((at as usize) << 2, value);
}

// @inline
export function real(at: Int): Real {
  return load<f64>(address(at));
}

// @inline
export function setReal(at: Int, value: Real): void {
  store<f64>(address(at), value);
}

// @inline
export function subtract(at: Int, value: Real): void {
  const p = address(at);
  store<f64>(p, load<f64>(p) - value);
}

/** sum + a b, fused in the build for runtimes that have relaxed SIMD. */
// @inline
function multiplyAdd(a: v128, b: v128, sum: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_madd(a, b, sum);
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** Subtracts the two lanes of `sum` from one entry. */
// @inline
function subtractLanes(at: Int, sum: v128): void {
  subtract(at, f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
}

export function subtractDots(
  a: Int,
  stride: Int,
  depth: Int,
  x: Int,
  rowsAt: Int,
  numRows: Int,
  y: Int,
): void {
  const step = address(stride);
  const even = address(depth & ~1);
  const vector = address(x);
  // An odd last entry starts the sums. With an even depth that product is with zero, on the first entry.
  const odd = depth & 1 ? even : 0;
  const last = depth & 1 ? v128.load64_zero(vector + even) : f64x2.splat(0);
  const end = rowsAt + numRows;
  let row = address(a);
  for (; rowsAt + 4 <= end; rowsAt += 4, row += 4 * step) {
    let sum0 = f64x2.mul(v128.load64_zero(row + odd), last);
    let sum1 = f64x2.mul(v128.load64_zero(row + odd + step), last);
    let sum2 = f64x2.mul(v128.load64_zero(row + odd + 2 * step), last);
    let sum3 = f64x2.mul(v128.load64_zero(row + odd + 3 * step), last);
    for (let p = row, q = vector; q !== vector + even; p += 16, q += 16) {
      const pair = v128.load(q);
      sum0 = multiplyAdd(v128.load(p), pair, sum0);
      sum1 = multiplyAdd(v128.load(p + step), pair, sum1);
      sum2 = multiplyAdd(v128.load(p + 2 * step), pair, sum2);
      sum3 = multiplyAdd(v128.load(p + 3 * step), pair, sum3);
    }
    subtractLanes(y + int(rowsAt), sum0);
    subtractLanes(y + int(rowsAt + 1), sum1);
    subtractLanes(y + int(rowsAt + 2), sum2);
    subtractLanes(y + int(rowsAt + 3), sum3);
  }
  for (; rowsAt < end; rowsAt++, row += step) {
    let sum = f64x2.mul(v128.load64_zero(row + odd), last);
    for (let k: usize = 0; k !== even; k += 16)
      sum = multiplyAdd(v128.load(row + k), v128.load(vector + k), sum);
    subtractLanes(y + int(rowsAt), sum);
  }
}

/** Σ factorᵢ · rowᵢ for two adjacent entries of four rows. */
// @inline
function combineRows(
  p: usize,
  step: usize,
  factor0: v128,
  factor1: v128,
  factor2: v128,
  factor3: v128,
): v128 {
  const upper = multiplyAdd(v128.load(p + step), factor1, f64x2.mul(v128.load(p), factor0));
  return multiplyAdd(v128.load(p + 3 * step), factor3, multiplyAdd(v128.load(p + 2 * step), factor2, upper));
}

export function subtractRows(
  a: Int,
  stride: Int,
  depth: Int,
  x: Int,
  rowsAt: Int,
  numRows: Int,
  y: Int,
): void {
  const step = address(stride);
  const even = address(depth & ~1);
  const vector = address(x);
  const end = rowsAt + numRows;
  let row = address(a);
  // The sum for an odd last entry is in lane 0. It is wasted when the depth is even.
  const odd = depth & 1 ? even : 0;
  let last = f64x2.splat(0);
  for (; rowsAt + 4 <= end; rowsAt += 4, row += 4 * step) {
    const factor0 = v128.load64_splat(address(y + int(rowsAt)));
    const factor1 = v128.load64_splat(address(y + int(rowsAt + 1)));
    const factor2 = v128.load64_splat(address(y + int(rowsAt + 2)));
    const factor3 = v128.load64_splat(address(y + int(rowsAt + 3)));
    for (let p = row, q = vector; q !== vector + even; p += 16, q += 16) {
      v128.store(q, f64x2.sub(v128.load(q), combineRows(p, step, factor0, factor1, factor2, factor3)));
    }
    if (depth & 1) last = f64x2.add(last, combineRows(row + odd, step, factor0, factor1, factor2, factor3));
  }
  for (; rowsAt < end; rowsAt++, row += step) {
    const factor = v128.load64_splat(address(y + int(rowsAt)));
    for (let k: usize = 0; k !== even; k += 16) {
      v128.store(vector + k, f64x2.sub(v128.load(vector + k), f64x2.mul(v128.load(row + k), factor)));
    }
    last = multiplyAdd(v128.load64_zero(row + odd), factor, last);
  }
  if (depth & 1) subtract(x + depth - 1, f64x2.extract_lane(last, 0));
}

/** Subtracts four sums from the row of C at `row`. */
// @inline
function subtractFromRow(row: Int, cols: Int, low: v128, high: v128): void {
  const first = int(cols);
  if (int(cols + 3) - first === 3) {
    const p = address(row + first);
    v128.store(p, f64x2.sub(v128.load(p), low));
    v128.store(p, f64x2.sub(v128.load(p, 16), high), 16);
  } else {
    subtract(row + first, f64x2.extract_lane(low, 0));
    subtract(row + int(cols + 1), f64x2.extract_lane(low, 1));
    subtract(row + int(cols + 2), f64x2.extract_lane(high, 0));
    subtract(row + int(cols + 3), f64x2.extract_lane(high, 1));
  }
}

export function subtractProduct(
  a: Int,
  stride: Int,
  depth: Int,
  b: Int,
  rowsAt: Int,
  numRows: Int,
  colsAt: Int,
  numCols: Int,
): void {
  for (let i = 0; i < numRows; i += 4) {
    const top = address(a + i * stride);
    const second = address(min(1, numRows - 1 - i) * stride);
    const third = address(min(2, numRows - 1 - i) * stride);
    const fourth = address(min(3, numRows - 1 - i) * stride);
    const end = top + address(depth);
    let q = address(b);
    for (let j = 0; j < numCols && j <= i; j += 4) {
      let low0 = f64x2.splat(0);
      // prettier-ignore
      let high0 = low0, low1 = low0, high1 = low0, low2 = low0, high2 = low0, low3 = low0, high3 = low0;
      let p = top;
      do {
        const low = v128.load(q);
        const high = v128.load(q, 16);
        let entry = v128.load64_splat(p);
        low0 = multiplyAdd(entry, low, low0);
        high0 = multiplyAdd(entry, high, high0);
        entry = v128.load64_splat(p + second);
        low1 = multiplyAdd(entry, low, low1);
        high1 = multiplyAdd(entry, high, high1);
        entry = v128.load64_splat(p + third);
        low2 = multiplyAdd(entry, low, low2);
        high2 = multiplyAdd(entry, high, high2);
        entry = v128.load64_splat(p + fourth);
        low3 = multiplyAdd(entry, low, low3);
        high3 = multiplyAdd(entry, high, high3);
        q += 32;
        p += 8;
      } while (p !== end);
      subtractFromRow(int(rowsAt + i), colsAt + j, low0, high0);
      subtractFromRow(int(rowsAt + i + 1), colsAt + j, low1, high1);
      subtractFromRow(int(rowsAt + i + 2), colsAt + j, low2, high2);
      subtractFromRow(int(rowsAt + i + 3), colsAt + j, low3, high3);
    }
  }
}

/**
 * The AssemblyScript twin of src/cpu/kernels/machine.ts, which documents each function: the heap is the
 * module's memory, and the innermost loops use 128-bit SIMD.
 */
export type Int = i32;
export type Real = f64;

function address(at: Int): usize {
  return (at as usize) << 3;
}

export function int(at: Int): Int {
  return load<i32>((at as usize) << 2);
}

export function setInt(at: Int, value: Int): void {
  store<i32>((at as usize) << 2, value);
}

export function real(at: Int): Real {
  return load<f64>(address(at));
}

export function setReal(at: Int, value: Real): void {
  store<f64>(address(at), value);
}

export function subtract(at: Int, value: Real): void {
  const p = address(at);
  store<f64>(p, load<f64>(p) - value);
}

/** sum + a b, fused in the build for runtimes that have relaxed SIMD. */
function multiplyAdd(a: v128, b: v128, sum: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_madd(a, b, sum);
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function dot(x: Int, y: Int, length: Int): Real {
  let p = address(x);
  let q = address(y);
  let low = f64x2.splat(0);
  let high = low;
  for (; length >= 4; length -= 4, p += 32, q += 32) {
    low = multiplyAdd(v128.load(p), v128.load(q), low);
    high = multiplyAdd(v128.load(p, 16), v128.load(q, 16), high);
  }
  low = f64x2.add(low, high);
  let sum = f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
  for (; length > 0; length--, p += 8, q += 8) sum += load<f64>(p) * load<f64>(q);
  return sum;
}

export function subtractScaled(x: Int, factor: Real, y: Int, length: Int): void {
  let p = address(x);
  let q = address(y);
  const negated = f64x2.splat(-factor);
  for (; length >= 2; length -= 2, p += 16, q += 16)
    v128.store(q, multiplyAdd(v128.load(p), negated, v128.load(q)));
  if (length > 0) store<f64>(q, load<f64>(q) - factor * load<f64>(p));
}

/** Subtracts four sums from the row of C at `row`. */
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

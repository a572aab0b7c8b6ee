/** The twin of src/batch/dense/machine.ts, which documents each function. */

// @inline
export function larger(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

// @inline
export function smaller(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

// @inline
export function roughLog(value: f64): f64 {
  return ((((reinterpret<i64>(value) >> 32) as i32) & 0x7fffffff) as f64) * (1.0 / 0x100000) - 1023;
}

// @inline
export function powerOfTwo(exponent: f64): f64 {
  return reinterpret<f64>(((smaller(larger(exponent, -300), 300) + 1023.5) as i64) << 52);
}

/** sum + factor · the pair at `p` */
// @inline
function addPair(sum: v128, factor: v128, p: usize): v128 {
  return f64x2.add(sum, f64x2.mul(factor, v128.load(p)));
}

// @inline
export function dot(a: Float64Array, aAt: i32, b: Float64Array, bAt: i32, length: i32): f64 {
  let sum = f64x2.splat(0);
  let p = a.address(aAt);
  let q = b.address(bAt);
  const end = a.address(aAt + (length & ~1));
  for (; p !== end; p += 16, q += 16) sum = addPair(sum, v128.load(p), q);
  const last = length & 1 ? load<f64>(p) * load<f64>(q) : 0;
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1) + last;
}

// @inline
export function clear(to: Float64Array, at: i32, width: i32): void {
  for (let k = at; k < at + width; k += 2) v128.store(to.address(k), f64x2.splat(0));
}

// @inline
export function copy(to: Float64Array, from: Float64Array, at: i32, width: i32): void {
  for (let k = at; k < at + width; k += 2) v128.store(to.address(k), v128.load(from.address(k)));
}

/** Adds to `pairs` pairs of sums, which stay in registers. `pairs` is a constant, so its tests are compiled away. */
// @inline
function addStrip(to: usize, weights: usize, end: usize, row: usize, step: usize, pairs: i32): void {
  let sum0 = v128.load(to);
  let sum1 = pairs > 1 ? v128.load(to, 16) : sum0;
  let sum2 = pairs > 2 ? v128.load(to, 32) : sum0;
  let sum3 = pairs > 2 ? v128.load(to, 48) : sum0;
  let sum4 = pairs > 4 ? v128.load(to, 64) : sum0;
  let sum5 = pairs > 4 ? v128.load(to, 80) : sum0;
  let sum6 = pairs > 4 ? v128.load(to, 96) : sum0;
  let sum7 = pairs > 4 ? v128.load(to, 112) : sum0;
  for (let p = weights, q = row; p !== end; p += 8, q += step) {
    if (pairs > 2 && load<i64>(p) << 1 === 0) continue;
    const weight = v128.load64_splat(p);
    sum0 = addPair(sum0, weight, q);
    if (pairs > 1) sum1 = addPair(sum1, weight, q + 16);
    if (pairs <= 2) continue;
    sum2 = addPair(sum2, weight, q + 32);
    sum3 = addPair(sum3, weight, q + 48);
    if (pairs <= 4) continue;
    sum4 = addPair(sum4, weight, q + 64);
    sum5 = addPair(sum5, weight, q + 80);
    sum6 = addPair(sum6, weight, q + 96);
    sum7 = addPair(sum7, weight, q + 112);
  }
  v128.store(to, sum0);
  if (pairs > 1) v128.store(to, sum1, 16);
  if (pairs <= 2) return;
  v128.store(to, sum2, 32);
  v128.store(to, sum3, 48);
  if (pairs <= 4) return;
  v128.store(to, sum4, 64);
  v128.store(to, sum5, 80);
  v128.store(to, sum6, 96);
  v128.store(to, sum7, 112);
}

// @final
export class Dense {
  values: Float64Array;
  numRows: i32;
  width: i32;

  constructor(numRows: i32, width: i32) {
    this.values = new Float64Array(numRows * width);
    this.numRows = numRows;
    this.width = width;
  }

  // @inline
  scaleRow(to: Float64Array, i: i32, factors: Float64Array, factorsAt: i32): void {
    const row = this.values.address(i * this.width);
    const factor = factors.address(factorsAt);
    for (let k: usize = 0, end = (this.width as usize) << 3; k !== end; k += 16)
      v128.store(to.address(0) + k, f64x2.mul(v128.load(row + k), v128.load(factor + k)));
  }

  addPart(to: Float64Array, toAt: i32, weights: Float64Array, weightsAt: i32, count: i32, first: i32): void {
    const values = this.values;
    const width = this.width;
    const start = weights.address(weightsAt);
    const end = weights.address(weightsAt + count);
    const step = (width as usize) << 3;
    let k = first;
    for (; k + 16 <= width; k += 16) addStrip(to.address(toAt + k), start, end, values.address(k), step, 8);
    const rest = width - k;
    if (rest & 8) addStrip(to.address(toAt + k), start, end, values.address(k), step, 4);
    k += rest & 8;
    if (rest & 4) addStrip(to.address(toAt + k), start, end, values.address(k), step, 2);
    k += rest & 4;
    if (rest & 2) addStrip(to.address(toAt + k), start, end, values.address(k), step, 1);
  }

  // @inline
  addRows(to: Float64Array, toAt: i32, weights: Float64Array, weightsAt: i32): void {
    this.addPart(to, toAt, weights, weightsAt, this.numRows, 0);
  }

  sumTerms(to: Float64Array, sizes: Float64Array, toAt: i32, weights: Float64Array, weightsAt: i32): void {
    const width = this.width;
    const end = weights.address(weightsAt + this.numRows);
    const step = (width as usize) << 3;
    // Four entries at a time. Where only two are left, they are summed twice.
    for (let k = 0; k < width; k += 4) {
      const next: usize = k + 2 < width ? 16 : 0;
      let sum0 = f64x2.splat(0);
      // prettier-ignore
      let sum1 = sum0, size0 = sum0, size1 = sum0;
      for (let p = weights.address(weightsAt), row = this.values.address(k); p !== end; p += 8, row += step) {
        const weight = v128.load64_splat(p);
        const term0 = f64x2.mul(weight, v128.load(row));
        const term1 = f64x2.mul(weight, v128.load(row + next));
        sum0 = f64x2.add(sum0, term0);
        sum1 = f64x2.add(sum1, term1);
        size0 = f64x2.add(size0, f64x2.abs(term0));
        size1 = f64x2.add(size1, f64x2.abs(term1));
      }
      v128.store(to.address(toAt + k), sum0);
      v128.store(to.address(toAt + k) + next, sum1);
      v128.store(sizes.address(toAt + k), size0);
      v128.store(sizes.address(toAt + k) + next, size1);
    }
  }
}

/** The innermost loops. assembly/batch/dense/machine.ts holds them again with SIMD, for which widths are even. */
import type { Int, Real } from "../../portable.js";

/** For numbers that are not NaN. `Math.max` must also order those and the two zeros, which is slow. */
export function larger(a: Real, b: Real): Real {
  return a < b ? b : a;
}

export function smaller(a: Real, b: Real): Real {
  return b < a ? b : a;
}

const probe = new DataView(new ArrayBuffer(8));

/** log₂ |value| to within 0.09, read from its bits. */
export function roughLog(value: Real): Real {
  probe.setFloat64(0, value);
  return (probe.getInt32(0) & 0x7fffffff) / 0x100000 - 1023;
}

/** 2 to a power that is rounded, and kept within ±300. */
export function powerOfTwo(exponent: Real): Real {
  return 2 ** Math.floor(smaller(larger(exponent, -300), 300) + 0.5);
}

export function dot(a: Float64Array, aAt: Int, b: Float64Array, bAt: Int, length: Int): Real {
  let sum = 0;
  for (let k = 0; k < length; k++) sum += a[aAt + k] * b[bAt + k];
  return sum;
}

export function clear(to: Float64Array, at: Int, width: Int): void {
  for (let k = 0; k < width; k++) to[at + k] = 0;
}

/** Between the same places of two arrays. */
export function copy(to: Float64Array, from: Float64Array, at: Int, width: Int): void {
  for (let k = at; k < at + width; k++) to[k] = from[k];
}

/** A matrix by rows. Every product, and the factor, is made of weighted sums of rows. */
export class Dense {
  readonly values: Float64Array;
  readonly numRows: Int;
  readonly width: Int;

  constructor(numRows: Int, width: Int) {
    this.values = new Float64Array(numRows * width);
    this.numRows = numRows;
    this.width = width;
  }

  /** to = row i, times the factors entry by entry. */
  scaleRow(to: Float64Array, i: Int, factors: Float64Array, factorsAt: Int): void {
    const { values, width } = this;
    for (let k = 0; k < width; k++) to[k] = values[i * width + k] * factors[factorsAt + k];
  }

  /** to += Σ weightᵢ · rowᵢ, over the first `count` rows and the columns from `first` on, which is even. */
  addPart(to: Float64Array, toAt: Int, weights: Float64Array, weightsAt: Int, count: Int, first: Int): void {
    const { values, width } = this;
    for (let i = 0; i < count; i++) {
      const weight = weights[weightsAt + i];
      if (weight !== 0) for (let k = first; k < width; k++) to[toAt + k] += weight * values[i * width + k];
    }
  }

  addRows(to: Float64Array, toAt: Int, weights: Float64Array, weightsAt: Int): void {
    this.addPart(to, toAt, weights, weightsAt, this.numRows, 0);
  }

  /** to = Σ weightᵢ · rowᵢ, and `sizes` is the same sum of the terms' magnitudes. */
  sumTerms(to: Float64Array, sizes: Float64Array, toAt: Int, weights: Float64Array, weightsAt: Int): void {
    const { values, numRows, width } = this;
    for (let k = 0; k < width; k++) {
      let sum = 0;
      let size = 0;
      for (let i = 0; i < numRows; i++) {
        const term = weights[weightsAt + i] * values[i * width + k];
        sum += term;
        size += Math.abs(term);
      }
      to[toAt + k] = sum;
      sizes[toAt + k] = size;
    }
  }
}

/** A seeded stream of random numbers, the same in every runtime. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed | 0, 0x85ebca6b);
  }

  /** Uniform in [0, 1): a Weyl sequence through an integer hash (SplitMix, 32 bits). */
  next(): number {
    let z = (this.state = (this.state + 0x9e3779b9) | 0);
    z = Math.imul(z ^ (z >>> 16), 0x21f0aaad);
    z = Math.imul(z ^ (z >>> 15), 0x735a2d97);
    return ((z ^ (z >>> 15)) >>> 0) / 2 ** 32;
  }

  /** Uniform in [low, high). */
  uniform(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  /** A whole number from 0 to count - 1. */
  int(count: number): number {
    return Math.floor(this.next() * count);
  }

  /** Standard normal, by Box and Muller's transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(2 * Math.PI * this.next());
  }

  pick<T>(items: ArrayLike<T>): T {
    return items[this.int(items.length)];
  }

  /** `length` values, uniform in [low, high). */
  vector(length: number, low = -1, high = 1): Float64Array {
    const values = new Float64Array(length);
    for (let i = 0; i < length; i++) values[i] = this.uniform(low, high);
    return values;
  }

  /** 0 to length - 1 in a random order. */
  permutation(length: number): Int32Array {
    const order = new Int32Array(length);
    for (let i = 0; i < length; i++) {
      const j = this.int(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }

  /** `count` different numbers below `limit`, ascending, by Floyd's method. Meant for small counts. */
  subset(count: number, limit: number): number[] {
    const chosen: number[] = [];
    for (let top = Math.max(0, limit - count); top < limit; top++) {
      const candidate = this.int(top + 1);
      chosen.push(chosen.includes(candidate) ? top : candidate);
    }
    return chosen.sort((a, b) => a - b);
  }
}

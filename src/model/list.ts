import type { Steps } from "../steps.js";

/** A copy of `array` with twice the room. */
export function doubled<T extends Int32Array | Float64Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * array.length);
  larger.set(array);
  return larger;
}

let made = 0;

/**
 * A first capacity, different from the last few. Arrays that are filled side by side then double at different
 * times: all at once, at a million entries, they would hold the event loop for a tenth of a second.
 */
export function staggered(): number {
  return 64 + 8 * (made++ % 8);
}

/** A list of numbers that grows. */
export class List {
  length = 0;
  items = new Float64Array(staggered());

  push(value: number): void {
    if (this.length === this.items.length) this.items = doubled(this.items);
    this.items[this.length++] = value;
  }

  /** A copy, made in a step of its own. */
  *toArray(): Steps<Float64Array> {
    yield;
    return this.items.slice(0, this.length);
  }
}

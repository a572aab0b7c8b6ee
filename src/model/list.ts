import type { Steps } from "../steps.js";

let made = 0;

/**
 * A size a little over `least`, different from the last few. Arrays that are filled side by side then double at
 * different times: all at once, at a million entries, they would hold the event loop for a tenth of a second.
 */
function staggered(least: number): number {
  return least + (least / 8) * (made++ % 8);
}

/** A copy of `array` with twice the room, or with some if it had none. */
export function doubled<T extends Int32Array | Float64Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * array.length || staggered(128));
  larger.set(array);
  return larger;
}

/** Up to this length a plain array is quicker, since a typed one costs microseconds to make. */
const SHORT = 1024;

/** A list of numbers that grows. */
export class List {
  length = 0;
  /** Zero past `length`, if there is anything. */
  items: number[] | Float64Array = [];

  push(value: number): void {
    if (this.length === this.items.length && this.length >= SHORT) this.grow();
    this.items[this.length++] = value;
  }

  /** A copy, made in a step of its own. */
  *toArray(): Steps<Float64Array> {
    yield;
    return Array.isArray(this.items) ? new Float64Array(this.items) : this.items.slice(0, this.length);
  }

  private grow(): void {
    const larger = new Float64Array(this.length > SHORT ? 2 * this.length : staggered(2 * SHORT));
    larger.set(this.items);
    this.items = larger;
  }
}

/** What stands for typed arrays, and for `Array`, in a stage. Indices are not checked. */
import { allocate } from "./runtime";

/** Entries of type T, stored as S. Its address is that of the first. */
// @global
// @final
export class Vector<T, S> {
  [key: number]: T;

  constructor(length: i32) {
    return Vector.create<T, S>(length, true);
  }

  static create<T, S>(length: i32, zeroed: bool): Vector<T, S> {
    const block = allocate((length as u32 as u64) << alignof<S>(), zeroed);
    store<i32>(block - 4, length);
    return changetype<Vector<T, S>>(block);
  }

  // @inline
  get length(): i32 {
    return load<i32>(changetype<usize>(this) - 4);
  }

  // @inline
  address(index: i32): usize {
    return changetype<usize>(this) + ((index as usize) << alignof<S>());
  }

  // @inline
  // @operator("[]")
  read(index: i32): T {
    return load<S>(this.address(index));
  }

  // @inline
  // @operator("[]=")
  write(index: i32, value: T): void {
    store<S>(this.address(index), value);
  }

  fill(value: T): Vector<T, S> {
    for (let k = 0, length = this.length; k < length; k++) this.write(k, value);
    return this;
  }

  set(source: Vector<T, S>): void {
    memory.copy(this.address(0), source.address(0), (source.length as usize) << alignof<S>());
  }

  /** Unlike a typed array's, it takes no index from the end. */
  slice(from: i32 = 0, to: i32 = i32.MAX_VALUE): Vector<T, S> {
    const copy = Vector.create<T, S>(min(to, this.length) - from, false);
    memory.copy(copy.address(0), this.address(from), (copy.length as usize) << alignof<S>());
    return copy;
  }
}

// @global
export class List<T> {
  [key: number]: T;
  length: i32 = 0;
  private items: Vector<T, T> = new Vector<T, T>(4);

  // @operator("[]")
  read(index: i32): T {
    return this.items.read(index);
  }

  // @operator("[]=")
  write(index: i32, item: T): void {
    this.items.write(index, item);
  }

  push(item: T): void {
    if (this.length === this.items.length) {
      const larger = new Vector<T, T>(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items.write(this.length++, item);
  }
}

/** `Math.imul` */
// @global
// @inline
export function imul(a: i32, b: i32): i32 {
  return a * b;
}

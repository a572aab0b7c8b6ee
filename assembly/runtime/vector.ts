/** What stands for typed arrays, and for `Array`. Only a checked build looks at an index, or at an array's seal. */
import { __array, HEADER } from "./stack";

// @external("faults", "outOfRange")
declare function outOfRange(index: i32, length: i32): void;

// @external("faults", "stale")
declare function stale(): void;

// @inline
function checkIndex(index: i32, length: i32): void {
  if ((index as u32) >= (length as u32)) outOfRange(index, length);
}

/** An end of a range, as a typed array takes it: a negative one counts from the back. */
function clamp(index: i32, length: i32): i32 {
  return index < 0 ? max(0, length + index) : min(index, length);
}

/** Entries of type T, stored as S. */
// @global
// @final
export class Vector<T, S> {
  [key: number]: T;

  constructor(length: i32) {
    return Vector.create<T, S>(length, true);
  }

  static create<T, S>(length: i32, zeroed: bool): Vector<T, S> {
    if (CHECKED && length < 0) outOfRange(length, 0);
    return changetype<Vector<T, S>>(__array(length, sizeof<S>(), zeroed));
  }

  // @inline
  get length(): i32 {
    return load<i32>(this.address(0) - 4);
  }

  // @inline
  address(index: i32): usize {
    return (CHECKED ? this.unsealed() : changetype<usize>(this)) + ((index as usize) << alignof<S>());
  }

  // @inline
  // @operator("[]")
  read(index: i32): T {
    return load<S>(CHECKED ? this.checked(index) : this.address(index));
  }

  // @inline
  // @operator("[]=")
  write(index: i32, value: T): void {
    store<S>(CHECKED ? this.checked(index) : this.address(index), value);
  }

  fill(value: T, from: i32 = 0, to: i32 = i32.MAX_VALUE): Vector<T, S> {
    for (let k = clamp(from, this.length), end = clamp(to, this.length); k < end; k++) this.write(k, value);
    return this;
  }

  set(source: Vector<T, S>, offset: i32 = 0): void {
    if (CHECKED) checkIndex(offset, max(0, this.length - source.length + 1));
    memory.copy(this.address(offset), source.address(0), (source.length as usize) << alignof<S>());
  }

  slice(from: i32 = 0, to: i32 = i32.MAX_VALUE): Vector<T, S> {
    const first = clamp(from, this.length);
    const copy = Vector.create<T, S>(max(0, clamp(to, this.length) - first), false);
    memory.copy(copy.address(0), this.address(first), (copy.length as usize) << alignof<S>());
    return copy;
  }

  // @inline
  private unsealed(): usize {
    const block = changetype<usize>(this) & ~7;
    // A record that was freed holds all ones.
    if (block === ~7 || load<usize>(block - HEADER) !== changetype<usize>(this)) stale();
    return block;
  }

  private checked(index: i32): usize {
    const block = this.unsealed();
    checkIndex(index, load<i32>(block - 4));
    return block + ((index as usize) << alignof<S>());
  }
}

// @global
export class List<T> {
  [key: number]: T;
  length: i32 = 0;
  private items: Vector<T, T> = new Vector<T, T>(4);

  // @operator("[]")
  read(index: i32): T {
    if (CHECKED) checkIndex(index, this.length);
    return this.items.read(index);
  }

  // @operator("[]=")
  write(index: i32, item: T): void {
    if (CHECKED) checkIndex(index, this.length);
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

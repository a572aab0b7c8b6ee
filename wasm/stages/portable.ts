/** The AssemblyScript twin of src/portable.ts, which documents each function. */
import { endAt, HEADER, top } from "./runtime";
import { Vector } from "./vector";

export type Int = i32;
export type Real = f64;

function setLength<T, S>(array: Vector<T, S>, length: Int): Vector<T, S> {
  store<i32>(array.address(0) - 4, length);
  return array;
}

function isOnTop<T, S>(array: Vector<T, S>): bool {
  return ((array.address(array.length) + 7) & ~7) === top;
}

function resizeOnTop<T, S>(array: Vector<T, S>, length: Int): Vector<T, S> {
  endAt(array.address(0), (length as u64) << alignof<S>());
  return setLength(array, length);
}

export function own<T, S>(array: Vector<T, S>): Vector<T, S> {
  return array;
}

export function mark(): Int {
  return top as Int;
}

export function forget(at: Int): void {
  endAt(at as usize, 0);
}

export function keep<T, S>(at: Int, array: Vector<T, S>): Vector<T, S> {
  const length = array.length;
  const moved = changetype<Vector<T, S>>((at as usize) + HEADER);
  moved.set(array);
  return resizeOnTop(moved, length);
}

export function truncate<T, S>(array: Vector<T, S>, length: Int): Vector<T, S> {
  return isOnTop(array) ? resizeOnTop(array, length) : setLength(array, length);
}

export function extend<T, S>(array: Vector<T, S>, length: Int): Vector<T, S> {
  if (length <= array.length) return array;
  if (isOnTop(array)) return resizeOnTop(array, length);
  const larger = Vector.create<T, S>(max(length, array.length + (array.length >> 1)), false);
  larger.set(array);
  return larger;
}

// @inline
export function roundedBits(value: Real): Int {
  return reinterpret<i32>(value as f32);
}

import { forget, mark, type Int } from "../portable.js";

/** The off-diagonal pattern of a symmetric matrix. Each edge is listed at both ends, in no set order. */
export interface Graph {
  readonly size: Int;
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
}

/** The inverse of a permutation. */
export function invert(order: Int32Array): Int32Array {
  const position = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) position[order[k]] = k;
  return position;
}

/** Turns counts held at `starts[i + 1]` into starts, and returns their total. */
export function accumulate(starts: Int32Array): Int {
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  return starts[starts.length - 1];
}

/** The items with key k are `items[starts[k] .. starts[k + 1])`, ascending. */
export interface Groups {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

/** A key of -1 drops its item. */
export function groupByKey(keys: Int32Array, numKeys: Int): Groups {
  const starts = new Int32Array(numKeys + 1);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) starts[keys[i] + 1]++;
  const items = new Int32Array(accumulate(starts));
  const scratch = mark();
  const next = starts.slice();
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) items[next[keys[i]]++] = i;
  forget(scratch);
  return { starts, items };
}

/** 0, 1, 2, … */
export function identity(size: Int): Int32Array {
  const order = new Int32Array(size);
  for (let k = 0; k < size; k++) order[k] = k;
  return order;
}

/** The entries of `from` at these places. */
export function select(from: Int32Array, places: Int32Array): Int32Array {
  const selected = new Int32Array(places.length);
  for (let k = 0; k < places.length; k++) selected[k] = from[places[k]];
  return selected;
}

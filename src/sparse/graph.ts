/** The off-diagonal pattern of a symmetric matrix. Each edge is listed at both ends, in no set order. */
export interface Graph {
  readonly size: number;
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
export function accumulate(starts: Int32Array): number {
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  return starts[starts.length - 1];
}

/** Items by key: those with key k are `items[starts[k] .. starts[k + 1])`, ascending. A key of -1 drops its item. */
export function groupByKey(keys: Int32Array, numKeys: number): { starts: Int32Array; items: Int32Array } {
  const starts = new Int32Array(numKeys + 1);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) starts[keys[i] + 1]++;
  const items = new Int32Array(accumulate(starts));
  const next = starts.slice();
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) items[next[keys[i]]++] = i;
  return { starts, items };
}

/** The array itself if it has `length` entries, or else a copy with room to spare. */
export function withRoom(array: Int32Array, length: number): Int32Array {
  if (length <= array.length) return array;
  const larger = new Int32Array(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

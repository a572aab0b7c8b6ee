import { allocateCsc, type Csc } from "../sparse/csc.js";

/** A copy of `array` with twice the room. */
export function doubled<T extends Int32Array | Float64Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * array.length);
  larger.set(array);
  return larger;
}

/** Matrix entries in any order, each with a tag that says where it came from. */
export class Triplets {
  count = 0;
  rows = new Int32Array(64);
  cols = new Int32Array(64);
  values = new Float64Array(64);
  tags = new Int32Array(64);

  add(row: number, col: number, value: number, tag = 0): void {
    const k = this.count++;
    if (k === this.rows.length) {
      this.rows = doubled(this.rows);
      this.cols = doubled(this.cols);
      this.values = doubled(this.values);
      this.tags = doubled(this.tags);
    }
    this.rows[k] = row;
    this.cols[k] = col;
    this.values[k] = value;
    this.tags[k] = tag;
  }

  /** Entries at one place are summed, and `onRepeat` hears of each after the first. Zeros are dropped. */
  toCsc(numRows: number, numCols: number, onRepeat?: (entry: number, sum: number) => void): Csc {
    const { count, rows, cols, values } = this;
    const order = sortBy(cols, numCols, sortBy(rows, numRows, identity(count)));
    const a = allocateCsc(numRows, numCols, count);
    let size = 0;
    for (let p = 0; p < count;) {
      const k = order[p++];
      let sum = values[k];
      for (; p < count && rows[order[p]] === rows[k] && cols[order[p]] === cols[k]; p++) {
        sum += values[order[p]];
        onRepeat?.(order[p], sum);
      }
      if (sum === 0) continue;
      a.indices[size] = rows[k];
      a.values[size++] = sum;
      a.starts[cols[k] + 1]++;
    }
    for (let j = 0; j < numCols; j++) a.starts[j + 1] += a.starts[j];
    return size === count ? a : { ...a, indices: a.indices.slice(0, size), values: a.values.slice(0, size) };
  }
}

function identity(count: number): Int32Array {
  const order = new Int32Array(count);
  for (let k = 0; k < count; k++) order[k] = k;
  return order;
}

/** A stable counting sort of the entries in `order`. */
function sortBy(keys: Int32Array, numKeys: number, order: Int32Array): Int32Array {
  const next = new Int32Array(numKeys + 1);
  for (let k = 0; k < order.length; k++) next[keys[k] + 1]++;
  for (let key = 0; key < numKeys; key++) next[key + 1] += next[key];
  const sorted = new Int32Array(order.length);
  for (let p = 0; p < order.length; p++) sorted[next[keys[order[p]]]++] = order[p];
  return sorted;
}

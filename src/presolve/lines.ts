/**
 * A sparse matrix that can be edited, held both by rows and by columns. Each entry knows the position of
 * its twin in the other orientation, so adding, changing or deleting one takes constant amortised time.
 */
import type { Csc } from "../sparse/csc.js";

/** The rows, or the columns. Line k holds positions start[k] to end[k] - 1, in no particular order. */
export class Lines {
  readonly start: Int32Array;
  readonly end: Int32Array;
  /** A line that grows past its limit moves to the end of the arrays, which may replace them. */
  private readonly limit: Int32Array;
  private used: number;
  index: Int32Array;
  value: Float64Array;
  twin: Int32Array;
  across: Lines = this;

  constructor(starts: Int32Array, index: Int32Array, value: Float64Array) {
    this.start = starts.slice(0, -1);
    this.end = starts.slice(1);
    this.limit = starts.slice(1);
    this.used = index.length;
    this.index = index;
    this.value = value;
    this.twin = new Int32Array(index.length);
  }

  length(line: number): number {
    return this.end[line] - this.start[line];
  }

  /** The largest magnitude in a line. */
  largest(line: number): number {
    let max = 0;
    for (let p = this.start[line]; p < this.end[line]; p++) max = Math.max(max, Math.abs(this.value[p]));
    return max;
  }

  /** The position of an entry, or -1. It searches the shorter of the two lines that cross there. */
  find(line: number, other: number): number {
    if (this.across.length(other) < this.length(line)) {
      const q = this.across.find(other, line);
      return q < 0 ? q : this.across.twin[q];
    }
    for (let p = this.start[line]; p < this.end[line]; p++) if (this.index[p] === other) return p;
    return -1;
  }

  insert(line: number, other: number, value: number): void {
    const p = this.append(line, other, value);
    const q = this.across.append(other, line, value);
    this.twin[p] = q;
    this.across.twin[q] = p;
  }

  /** The line's last entry takes the place of the deleted one. */
  delete(line: number, p: number): void {
    this.across.move(--this.across.end[this.index[p]], this.twin[p]);
    this.move(--this.end[line], p);
  }

  private move(from: number, to: number): void {
    if (from === to) return;
    this.index[to] = this.index[from];
    this.value[to] = this.value[from];
    this.twin[to] = this.twin[from];
    this.across.twin[this.twin[to]] = to;
  }

  private append(line: number, other: number, value: number): number {
    if (this.end[line] === this.limit[line]) this.relocate(line);
    const p = this.end[line]++;
    this.index[p] = other;
    this.value[p] = value;
    return p;
  }

  private relocate(line: number): void {
    const length = this.length(line);
    const to = this.used;
    this.used += 2 * length + 2;
    if (this.used > this.index.length) {
      const capacity = Math.ceil(1.5 * this.used);
      this.index = copyInto(new Int32Array(capacity), this.index);
      this.twin = copyInto(new Int32Array(capacity), this.twin);
      this.value = copyInto(new Float64Array(capacity), this.value);
    }
    for (let k = 0; k < length; k++) this.move(this.start[line] + k, to + k);
    this.start[line] = to;
    this.end[line] = to + length;
    this.limit[line] = this.used;
  }
}

export function copyInto<T extends Int32Array | Float64Array>(larger: T, old: T): T {
  larger.set(old);
  return larger;
}

/** An editable copy of A: its columns, with its rows as their `across`. */
export function editableColumns({ numRows, numCols, starts, indices, values }: Csc): Lines {
  const nonzeros = starts[numCols];
  const next = new Int32Array(numRows + 1);
  for (let p = 0; p < nonzeros; p++) next[indices[p] + 1]++;
  for (let i = 0; i < numRows; i++) next[i + 1] += next[i];
  const cols = new Lines(starts, indices.slice(0, nonzeros), values.slice(0, nonzeros));
  const rows = new Lines(next, new Int32Array(nonzeros), new Float64Array(nonzeros));
  const { index, value, twin } = rows;
  for (let j = 0; j < numCols; j++) {
    for (let p = starts[j], end = starts[j + 1]; p < end; p++) {
      const q = next[indices[p]]++;
      index[q] = j;
      value[q] = values[p];
      twin[q] = p;
      cols.twin[p] = q;
    }
  }
  cols.across = rows;
  rows.across = cols;
  return cols;
}

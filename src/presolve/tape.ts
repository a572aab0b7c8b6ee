import { copyInto, type Lines } from "./lines.js";

/** A stack of records, each a list of (index, value) entries, then their count, then six fields. */
export class Tape {
  data = new Float64Array(256);
  size = 0;
  private entries = 0;

  /** Adds an entry to the record being written. */
  entry(index: number, value: number): this {
    this.reserve();
    this.data[this.size++] = index;
    this.data[this.size++] = value;
    this.entries++;
    return this;
  }

  /** Adds a row or column as it is now, without the entry at index `except`. */
  line(lines: Lines, line: number, except = -1): this {
    for (let p = lines.start[line]; p < lines.end[line]; p++) {
      if (lines.index[p] !== except) this.entry(lines.index[p], lines.value[p]);
    }
    return this;
  }

  /** Ends the record. */
  close(a: number, b: number, c: number, d = 0, e = 0, f = 0): void {
    this.reserve();
    const { data, size } = this;
    data[size] = this.entries;
    data[size + 1] = a;
    data[size + 2] = b;
    data[size + 3] = c;
    data[size + 4] = d;
    data[size + 5] = e;
    data[size + 6] = f;
    this.size += RECORD_TAIL;
    this.entries = 0;
  }

  private reserve(): void {
    if (this.size + RECORD_TAIL > this.data.length) {
      this.data = copyInto(new Float64Array(2 * this.data.length), this.data);
    }
  }
}

/** The count and the fields. */
export const RECORD_TAIL = 7;

import { doubled } from "../model/list.js";
import { FEW, inChunks, type Steps } from "../steps.js";
import { tooLarge } from "./limits.js";
import { LF, type Text } from "./text.js";
import { decodeUtf8 } from "./utf8.js";

/** The longest name. CPLEX stops at 255; a token far beyond that is not a name. */
export const LONGEST_NAME = 4096;

/** A table this small grows fourfold, which saves work; a larger one twofold, which saves memory. */
const SMALL = 1 << 16;

/** Numbers the distinct names of a file in order of arrival: an open hash table over byte ranges. */
export class NameTable {
  count = 0;
  private readonly text: Text;
  private readonly limit: number;
  private readonly plural: string;
  /** Random, so that no file can be written to make its names collide. The numbering does not depend on it. */
  private readonly seed = (Math.random() * 2 ** 32) | 0;
  /** For each name: start, end, hash. */
  private entries = new Int32Array(3 * 32);
  /** A name's number plus one, or 0 where empty. */
  private slots = new Int32Array(64);
  /** The next table, while it is being filled, and how many names it holds. */
  private larger: Int32Array<ArrayBuffer> | undefined;
  private moved = 0;

  constructor(text: Text, limit: number, plural: string) {
    this.text = text;
    this.limit = limit;
    this.plural = plural;
  }

  /** The name's number, or -1. */
  find(start: number, end: number): number {
    return this.slots[this.slotOf(start, end, this.hash(start, end))] - 1;
  }

  /** The name's number; a new name gets the next. */
  intern(start: number, end: number): number {
    const hash = this.hash(start, end);
    const slot = this.slotOf(start, end, hash);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    if (end - start > LONGEST_NAME)
      throw this.text.error(start, `a name is longer than ${LONGEST_NAME} bytes`);
    if (this.count === this.limit) throw tooLarge(this.limit, this.plural);
    const index = this.count++;
    if (3 * index === this.entries.length) this.entries = doubled(this.entries);
    this.entries[3 * index] = start;
    this.entries[3 * index + 1] = end;
    this.entries[3 * index + 2] = hash;
    this.slots[slot] = index + 1;
    if (16 * this.count > 7 * this.slots.length) this.rehashSome();
    return index;
  }

  /** Whether name `index` is the one at these bytes. */
  matches(index: number, start: number, end: number): boolean {
    const { bytes } = this.text;
    const own = this.entries[3 * index];
    if (this.entries[3 * index + 1] - own !== end - start) return false;
    for (let k = end - start - 1; k >= 0; k--) if (bytes[own + k] !== bytes[start + k]) return false;
    return true;
  }

  /** Where the name first stands in the file. */
  range(index: number): [start: number, end: number] {
    return [this.entries[3 * index], this.entries[3 * index + 1]];
  }

  quote(index: number): string {
    return this.text.quote(...this.range(index));
  }

  *toStrings(): Steps<string[]> {
    const names: string[] = [];
    const decode = (from: number, to: number) => names.push(...decodeUtf8(this.joined(from, to)).split("\n"));
    yield* inChunks(this.count, decode, FEW);
    return names;
  }

  private joined(first: number, last: number): Uint8Array {
    const { entries } = this;
    const { bytes } = this.text;
    let size = 0;
    for (let k = first; k < last; k++) size += entries[3 * k + 1] - entries[3 * k] + 1;
    const lines = new Uint8Array(size - 1).fill(LF);
    for (let k = first, q = 0; k < last; k++, q++) {
      for (let p = entries[3 * k]; p < entries[3 * k + 1]; p++) lines[q++] = bytes[p];
    }
    return lines;
  }

  /** FNV-1a, with the high bits folded down at the end because the mask keeps the low ones. */
  private hash(start: number, end: number): number {
    const { bytes } = this.text;
    let hash = this.seed;
    for (let p = start; p < end; p++) hash = Math.imul(hash ^ bytes[p], 0x01000193);
    return hash ^ (hash >>> 15);
  }

  /** The slot that holds the name, or the empty one where it belongs. */
  private slotOf(start: number, end: number, hash: number): number {
    const { slots, entries } = this;
    const mask = slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const index = slots[slot] - 1;
      if (index < 0 || (entries[3 * index + 2] === hash && this.matches(index, start, end))) return slot;
    }
  }

  /** Eight names move for each new one, so all have moved when the table is half full, and with no long wait. */
  private rehashSome(): void {
    const slots = (this.larger ??= new Int32Array((this.count < SMALL ? 4 : 2) * this.slots.length));
    const mask = slots.length - 1;
    for (const end = Math.min(this.count, this.moved + 8); this.moved < end;) {
      let slot = this.entries[3 * this.moved + 2] & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = ++this.moved;
    }
    if (this.moved < this.count) return;
    this.slots = slots;
    this.larger = undefined;
    this.moved = 0;
  }
}

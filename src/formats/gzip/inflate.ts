/** Deflate's decoder (RFC 1951). Past the end of its output it goes on counting, so a size costs no memory to learn. */
import type { Steps } from "../../steps.js";
import { tooLarge } from "../limits.js";
import { Code, damaged } from "./huffman.js";

/** Bytes unpacked in one step. */
const STEP = 1 << 17;
const END_OF_BLOCK = 256;

/** The order in which a block gives the lengths of the code that its other lengths are written in. */
const LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

export class Inflater {
  /** Bytes unpacked so far, whether or not they were stored. */
  size = 0;
  private readonly input: Uint8Array;
  private readonly output: Uint8Array;
  private readonly limit: number;
  private readonly literals = new Code();
  private readonly distances = new Code();
  /** The next bit to read is number `bit` of the byte at `position`. */
  private position = 0;
  private bit = 0;

  constructor(input: Uint8Array, output: Uint8Array, limit: number) {
    this.input = input;
    this.output = output;
    this.limit = limit;
  }

  /** Appends the stream that starts at `position`, and gives the position after it. */
  *inflate(position: number): Steps<number> {
    this.position = position;
    const first = this.size;
    for (let last = false; !last;) {
      last = this.take(1) === 1;
      const type = this.take(2);
      if (type === 0) this.copyStored();
      else if (type === 1) this.useFixedCodes();
      else if (type === 2) this.readCodes();
      else throw damaged();
      for (let ended = false; !ended;) {
        ended = type === 0 || this.unpack(first);
        if (this.size > this.limit) throw tooLarge(this.limit, "bytes after gunzip");
        yield;
      }
    }
    this.skipToByte();
    return this.position;
  }

  /** At least the next 17 bits. */
  private peek(): number {
    const { input, position } = this;
    // A trailer always follows, so valid data never comes this near the end.
    if (position + 2 >= input.length) throw damaged();
    return (input[position] | (input[position + 1] << 8) | (input[position + 2] << 16)) >> this.bit;
  }

  private skip(count: number): void {
    const bits = this.bit + count;
    this.position += bits >> 3;
    this.bit = bits & 7;
  }

  private skipToByte(): void {
    this.skip(-this.bit & 7);
  }

  private take(count: number): number {
    const value = this.peek() & ((1 << count) - 1);
    this.skip(count);
    return value;
  }

  private takeSymbol(code: Code): number {
    const entry = code.table[this.peek() & code.mask];
    if (entry === 0) throw damaged();
    this.skip(entry & 15);
    return entry >> 4;
  }

  private copyStored(): void {
    this.skipToByte();
    const length = this.take(16);
    if ((this.take(16) ^ length) !== 0xffff) throw damaged();
    const stored = this.input.subarray(this.position, (this.position += length));
    if (this.size + length <= this.output.length) this.output.set(stored, this.size);
    this.size += length;
  }

  private useFixedCodes(): void {
    this.literals.assign(new Uint8Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280));
    this.distances.assign(new Uint8Array(32).fill(5));
  }

  private readCodes(): void {
    const numLiterals = 257 + this.take(5);
    const lengths = new Uint8Array(numLiterals + 1 + this.take(5));
    const ownLengths = new Uint8Array(LENGTH_ORDER.length);
    for (const symbol of LENGTH_ORDER.slice(0, 4 + this.take(4))) ownLengths[symbol] = this.take(3);
    const code = this.literals.assign(ownLengths);
    for (let k = 0; k < lengths.length;) {
      const symbol = this.takeSymbol(code);
      if (symbol < 16) lengths[k++] = symbol;
      else {
        // 16 repeats the last length; 17 and 18 are runs of zeros.
        const run = symbol === 18 ? 11 + this.take(7) : 3 + this.take(symbol - 14);
        if (k + run > lengths.length || (symbol === 16 && k === 0)) throw damaged();
        lengths.fill(symbol === 16 ? lengths[k - 1] : 0, k, (k += run));
      }
    }
    this.literals.assign(lengths.subarray(0, numLiterals));
    this.distances.assign(lengths.subarray(numLiterals));
  }

  /** One step of a block; true at its end. No copy may reach back before `first`. */
  private unpack(first: number): boolean {
    const { output, literals, distances } = this;
    let { size } = this;
    let symbol = 0;
    for (const stop = size + STEP; size < stop && symbol !== END_OF_BLOCK;) {
      symbol = this.takeSymbol(literals);
      if (symbol < END_OF_BLOCK) {
        if (size < output.length) output[size] = symbol;
        size++;
      } else if (symbol > END_OF_BLOCK) {
        const end = size + (symbol === 285 ? 258 : 3 + this.takeSpan(symbol - 257, 2));
        const far = this.takeSymbol(distances);
        const distance = 1 + this.takeSpan(far, 1);
        if (symbol > 285 || far > 29 || distance > size - first) throw damaged();
        if (end <= output.length) for (let p = size; p < end; p++) output[p] = output[p - distance];
        size = end;
      }
    }
    this.size = size;
    return symbol === END_OF_BLOCK;
  }

  /** Lengths and distances are small floats: a symbol holds the exponent and `lead` bits, and the rest follow it. */
  private takeSpan(symbol: number, lead: number): number {
    const extra = (symbol >> lead) - 1;
    if (extra <= 0) return symbol;
    return ((symbol - (extra << lead)) << extra) + this.take(extra);
  }
}

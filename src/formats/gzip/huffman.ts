/** The prefix codes of deflate (RFC 1951, section 3.2), as tables indexed by the next bits of the input. */
import { DikinError } from "../../errors.js";

const LONGEST_CODE = 15;

export function damaged(): DikinError {
  return new DikinError("read", "The gzip data is damaged or cut short.");
}

export class Code {
  /** 16 times a symbol, plus the length of its code. 0 where no code starts with these bits. */
  readonly table = new Uint16Array(1 << LONGEST_CODE);
  mask = 0;

  /** Becomes the canonical code in which symbol s has `lengths[s]` bits. */
  assign(lengths: Uint8Array): this {
    const { table } = this;
    const longest = Math.max(...lengths);
    // The table doubles with each length, which repeats the shorter codes for every value of the new bit.
    table[0] = 0;
    for (let length = 1, code = 0; length <= longest; length++, code *= 2) {
      const half = 1 << (length - 1);
      table.copyWithin(half, 0, half);
      for (let symbol = 0; symbol < lengths.length; symbol++) {
        if (lengths[symbol] === length) table[reversed(code++, length)] = 16 * symbol + length;
      }
      if (code > 2 * half) throw damaged();
    }
    this.mask = (1 << longest) - 1;
    return this;
  }
}

/** Codes are packed from their highest bit, and all else from the lowest. */
function reversed(code: number, length: number): number {
  let bits = 0;
  for (let k = 0; k < length; k++) bits = (bits << 1) | ((code >> k) & 1);
  return bits;
}

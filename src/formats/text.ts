/**
 * A file as UTF-8 bytes. The readers keep byte positions only, and make no string per token;
 * line numbers are counted when a message needs one.
 */
import { DikinError } from "../errors.js";
import { inChunks, type Steps } from "../steps.js";
import { decodeUtf8 } from "./utf8.js";

export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const DOLLAR = 36;
export const STAR = 42;
export const COLON = 58;

/** Characters of a line or a token that a message quotes. */
const QUOTED = 100;

/** Writes out control and direction characters, so that a file's text cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export class Text {
  readonly bytes: Uint8Array;
  /** The first warning of each kind, and how many there were: a file can earn a million. */
  private readonly warned = new Map<string, { position: number; message: string; count: number }>();

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  slice(start: number, end: number): string {
    return decodeUtf8(this.bytes.slice(start, end));
  }

  /** A token as a message shows it. */
  quote(start: number, end: number): string {
    const text = this.slice(start, Math.min(end, start + QUOTED));
    return `"${printable(text)}${end > start + QUOTED ? "…" : ""}"`;
  }

  /** Whether the bytes spell `word`, which is in lower case, in any letter case. */
  spells(start: number, end: number, word: string): boolean {
    if (end - start !== word.length) return false;
    for (let k = 0; k < word.length; k++) {
      const byte = this.bytes[start + k];
      if ((byte >= 65 && byte <= 90 ? byte + 32 : byte) !== word.charCodeAt(k)) return false;
    }
    return true;
  }

  /** The first position of `byte` from `start` on, or `end`. */
  find(byte: number, start: number, end: number): number {
    while (start < end && this.bytes[start] !== byte) start++;
    return start;
  }

  /** The position of the next line break, or the end of the file. */
  endOfLine(position: number): number {
    const { bytes } = this;
    while (position < bytes.length && bytes[position] !== LF && bytes[position] !== CR) position++;
    return position;
  }

  error(position: number, cause: string): DikinError {
    const line = 1 + this.breaks(0, position);
    return new DikinError("read", `Line ${line}: ${cause}.\n  ${this.excerpt(position)}`.trimEnd(), { line });
  }

  warn(kind: string, position: number, describe: () => string): void {
    const earlier = this.warned.get(kind);
    if (earlier) earlier.count++;
    else this.warned.set(kind, { position, message: describe(), count: 1 });
  }

  *warnings(): Steps<string[]> {
    const warnings: string[] = [];
    for (const { position, message, count } of this.warned.values()) {
      let line = 1;
      yield* inChunks(position, (from, to) => (line += this.breaks(from, to)));
      warnings.push(`Line ${line}: ${message}${count > 1 ? ` (and ${count - 1} more like it)` : ""}.`);
    }
    return warnings;
  }

  /** The number of line breaks in this range. */
  breaks(start: number, end: number): number {
    const { bytes } = this;
    let count = 0;
    for (let p = start; p < end; p++)
      if (bytes[p] === LF || (bytes[p] === CR && bytes[p + 1] !== LF)) count++;
    return count;
  }

  /** The line that holds `position`, or of a long line the part around it. */
  private excerpt(position: number): string {
    const { bytes } = this;
    let start = position;
    while (start > 0 && bytes[start - 1] !== LF && bytes[start - 1] !== CR) start--;
    const end = this.endOfLine(position);
    const from = end - start > QUOTED ? Math.max(start, position - QUOTED / 2) : start;
    const to = Math.min(end, from + QUOTED);
    const text = printable(this.slice(from, to).replaceAll("\t", " ").trim());
    return `${from > start ? "…" : ""}${text}${to < end ? "…" : ""}`;
  }
}

import { DikinError } from "../errors.js";

/** The most that a reader takes. */
export interface Limits {
  /** Of the text, after gunzip. Positions in it must fit an Int32Array. */
  readonly bytes: number;
  /** Of A, and again of Q. */
  readonly nonzeros: number;
  /** Rows, and again columns. */
  readonly names: number;
}

/** Ten times or more what a model of a million variables needs, and within the heap of a 64-bit engine. */
export const LIMITS: Limits = { bytes: 2 ** 30, nonzeros: 50_000_000, names: 10_000_000 };

export function tooLarge(limit: number, things: string, note = ""): DikinError {
  const message = `The file has more than ${limit.toLocaleString("en-US")} ${things}, which is the limit${note}.`;
  return new DikinError("too-large", message);
}

/** PuLP states the sense in a comment above ROWS, which other readers skip. */
import { COLON, type Text } from "../text.js";

const MAXIMIZE = /^\*\s*sense\s*:\s*max/i;

/**
 * PuLP has two writers. The one in Python leaves the costs as they are; the one in Rust negates them under the same
 * comment, so that the file is right when minimized. Their exponents tell them apart: `e+00` and `e0`.
 */
const NUMBER_FROM_RUST = /\d\.\d{12}e(\d+|-\d)\s/;

/** Bytes of COLUMNS in which such a number is looked for. */
const SAMPLE = 4096;

/** Whether a comment before `rowsAt` makes the model one to maximize. Either way, it earns a warning. */
export function commentMaximizes(text: Text, rowsAt: number, columnsAt: number): boolean {
  for (let p = 0, end = 0; p < rowsAt; p = end + 1) {
    end = text.endOfLine(p);
    if (text.find(COLON, p, end) === end || !MAXIMIZE.test(text.slice(p, end))) continue;
    const negated = NUMBER_FROM_RUST.test(text.slice(columnsAt, columnsAt + SAMPLE));
    const reading = negated
      ? "this comment says to maximize, but the PuLP that writes numbers as 1.0e0 has negated the costs, so the model is minimized"
      : "the model is maximized, as this comment says";
    text.warn("sense", p, () => `${reading}; an OBJSENSE section would leave no doubt`);
    return !negated;
  }
  return false;
}

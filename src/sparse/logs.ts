/** Magnitudes as binary logarithms. */

/** The logarithm of the least that a bound or cost counts for. A tolerance of 1e-7 of it is near rounding. */
const FAINTEST = -20;

/** A number this many powers of two below another may be its rounding, as cos(π/2) is beside 1. */
const DIGITS = 46;

/** No unit lies beyond 2 to this power or its inverse, so that products of three stay finite. */
const EXTREME = 300;

const POWERS = Float64Array.from({ length: 2 * EXTREME + 1 }, (_, k) => 2 ** (k - EXTREME));
const place = (log: number): number => Math.round(Math.min(Math.max(log, -EXTREME), EXTREME)) + EXTREME;
/** The nearest power of two to 2 ** log. */
export const power = (log: number): number => POWERS[place(log)];

/** The lower median of some logarithms, to the nearest integer; undefined if there are none. */
export function median(logs: readonly number[] | Float64Array): number | undefined {
  if (logs.length < 64) return Float64Array.from(logs, Math.round).sort()[(logs.length - 1) >> 1];
  const counts = new Int32Array(POWERS.length);
  for (let k = 0; k < logs.length; k++) counts[place(logs[k])]++;
  let left = logs.length / 2;
  return counts.findIndex((count) => (left -= count) <= 0) - EXTREME;
}

/** Each number as two words, of which `log2At` reads the high one. */
export function wordsOf(values: Float64Array): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
}

/** log₂|values[p]| within 0.09, from its bits. A power of two shifts it exactly. */
export function log2At(words: Int32Array, p: number): number {
  return (words[2 * p + 1] & 0x7fffffff) / 0x100000 - 1023;
}

/** The ends of a set of magnitudes, as multiples of the typical one. */
export interface Extremes {
  /** The least of all, but between `FAINTEST` and 1. */
  readonly least: number;
  /** The least of those that are more than the rounding of the greatest. */
  readonly real: number;
  readonly most: number;
}

export function extremes(logs: readonly number[] | Float64Array, typical: number): Extremes {
  let least = typical;
  let most = typical;
  for (let k = 0; k < logs.length; k++) {
    if (logs[k] < least) least = logs[k];
    if (logs[k] > most) most = logs[k];
  }
  let real = least > most - DIGITS ? least : most;
  for (let k = 0; k < logs.length && real > least; k++)
    if (logs[k] < real && logs[k] > most - DIGITS) real = logs[k];
  return {
    least: power(Math.max(FAINTEST, least - typical)),
    real: power(real - typical),
    most: power(most - typical),
  };
}

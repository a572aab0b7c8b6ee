import type { Text } from "./text.js";

/** The powers of ten that a double holds exactly. */
const POWERS = /* @__PURE__ */ Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

export const PLUS = 43;
export const MINUS = 45;
export const POINT = 46;
const ZERO = 48;

export function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

/** E, or Fortran's D, in either case. */
export function isExponentMark(byte: number): boolean {
  return (byte | 32) === 101 || (byte | 32) === 100;
}

/**
 * The correctly rounded value of a whole token, or NaN. With digits d < 2⁵³ and |e| ≤ 22, both d and 10ᵉ
 * are exact, so one product or quotient rounds correctly (Clinger's fast path); the rest go to the engine.
 */
export function parseNumber(text: Text, start: number, end: number): number {
  const { bytes } = text;
  const negative = bytes[start] === MINUS;
  const first = negative || bytes[start] === PLUS ? start + 1 : start;
  let p = first;
  let digits = 0;
  let exponent = 0;
  for (; p < end && isDigit(bytes[p]); p++) digits = 10 * digits + (bytes[p] - ZERO);
  let count = p - first;
  if (p < end && bytes[p] === POINT) {
    for (p++; p < end && isDigit(bytes[p]); p++, exponent--) digits = 10 * digits + (bytes[p] - ZERO);
    count -= exponent;
  }
  if (count === 0) {
    const infinite = text.spells(first, end, "inf") || text.spells(first, end, "infinity");
    return infinite ? (negative ? -Infinity : Infinity) : NaN;
  }
  if (p < end) exponent += isExponentMark(bytes[p]) ? parseExponent(bytes, p + 1, end) : NaN;
  if (exponent !== exponent) return NaN;
  let size: number;
  if (digits > Number.MAX_SAFE_INTEGER || Math.abs(exponent) > 22) size = parseLong(bytes, first, end);
  else size = exponent < 0 ? digits / POWERS[-exponent] : digits * POWERS[exponent];
  return negative ? 0 - size : size;
}

function parseExponent(bytes: Uint8Array, start: number, end: number): number {
  const negative = bytes[start] === MINUS;
  let p = negative || bytes[start] === PLUS ? start + 1 : start;
  if (p >= end) return NaN;
  let value = 0;
  for (; p < end; p++) value = isDigit(bytes[p]) ? 10 * value + (bytes[p] - ZERO) : NaN;
  return negative ? -value : value;
}

/** The exact decimal form of any double is shorter than this. */
const LONGEST_NUMBER = 2000;

function parseLong(bytes: Uint8Array, start: number, end: number): number {
  if (end - start > LONGEST_NUMBER) return NaN;
  let token = "";
  for (let p = start; p < end; p++) token += isExponentMark(bytes[p]) ? "e" : String.fromCharCode(bytes[p]);
  return Number(token);
}

import { printable } from "../formats/text.js";

/**
 * JSON on one line. Typed arrays become arrays, and a number that JSON lacks becomes "Infinity", "-Infinity"
 * or "NaN" where `JSON.stringify` would write null. The escapes of `printable` are valid JSON.
 */
export function toJson(data: unknown): string {
  return printable(
    JSON.stringify(data, (_, value: unknown) => {
      if (value instanceof Float64Array || value instanceof Int32Array) return Array.from(value);
      return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
    }),
  );
}

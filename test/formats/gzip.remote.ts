import { LIMITS } from "../../src/formats/limits.js";
import { readWithin } from "../../src/formats/read.js";

/** The names of a file's columns or the error's message, and the largest byte array made on the way. */
export async function columnsOf(bytes, limit = LIMITS.bytes) {
  const Original = Uint8Array;
  let largest = 0;
  globalThis.Uint8Array = new Proxy(Original, {
    construct(_, args) {
      if (typeof args[0] === "number") largest = Math.max(largest, args[0]);
      return new Original(...args);
    },
  });
  const outcome = await readWithin(new Blob([bytes]), { ...LIMITS, bytes: limit }).then(
    ({ model }) => model.colNames.join(),
    (error) => error.message,
  );
  globalThis.Uint8Array = Original;
  return { outcome, largest };
}

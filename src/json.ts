/**
 * JSON that loses nothing of a model or a result. What JSON lacks becomes an object with one key that starts
 * with $: `{"$number": "Infinity"}`, `{"$Float64Array": [1, "-Infinity"]}`. The data's own keys that start with $
 * get a second one.
 */
import { DikinError } from "./errors.js";
import { show } from "./model/fields.js";

// prettier-ignore
const ARRAYS: Record<string, { from(numbers: number[]): ArrayLike<number> }> = {
  Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8Array,
  Uint8ClampedArray,
};

const SPELT_OUT = ["Infinity", "-Infinity", "NaN", "-0"];

/** The text of a model, a result or other plain data. A key whose value is undefined is left out. */
export function toJson(data: unknown): string {
  return JSON.stringify(encode(data, []));
}

/** The data that `toJson` was given. It reads ordinary JSON too. Nothing checks that the data is a `T`. */
export function fromJson<T = unknown>(text: string): T {
  if (typeof text !== "string") throw new DikinError("read", `fromJson takes text, not ${show(text)}.`);
  try {
    return decode(JSON.parse(text.replace(/^\ufeff/, ""))) as T;
  } catch (cause) {
    if (cause instanceof DikinError) throw cause;
    throw new DikinError("read", `This is not JSON: ${(cause as Error).message}.`, { cause });
  }
}

function spell(value: number): number | string {
  if (Object.is(value, -0)) return "-0";
  return Number.isFinite(value) ? value : String(value);
}

/** No model or result nests nearly this deep, so such data holds itself. */
const MAX_DEPTH = 200;

function encode(value: unknown, path: (string | number)[]): unknown {
  if (typeof value === "number") return typeof spell(value) === "number" ? value : { $number: spell(value) };
  if (typeof value === "string" || typeof value === "boolean" || value === null) return value;
  if (path.length > MAX_DEPTH)
    throw new DikinError("invalid-model", "toJson cannot write data that holds itself.");
  const inner = (item: unknown, key: string | number) => {
    path.push(key);
    const encoded = encode(item, path);
    path.pop();
    return encoded;
  };
  if (Array.isArray(value)) return Array.from(value, inner);
  // By its tag, since an array from another realm is no instance of this one's class.
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (Object.hasOwn(ARRAYS, kind)) return { [`$${kind}`]: Array.from(value as Float64Array, spell) };
  if (kind === "Object") {
    const entries = Object.entries(value as object).filter(([, item]) => item !== undefined);
    return Object.fromEntries(entries.map(([key, item]) => [key.replace(/^\$/, "$$$$"), inner(item, key)]));
  }
  const field = path.join(".");
  const found = typeof value === "object" ? `a ${kind}` : show(value);
  throw new DikinError("invalid-model", `toJson writes plain data, and ${field || "this"} is ${found}.`, {
    field,
  });
}

function decode(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(decode);
  const entries = Object.entries(value);
  if (entries.length === 1) {
    const [[key, item]] = entries;
    if (key === "$number") return unspell(item, key);
    if (key.startsWith("$") && Object.hasOwn(ARRAYS, key.slice(1))) return typedArray(item, key);
  }
  return Object.fromEntries(entries.map(([key, item]) => [key.replace(/^\$\$/, "$$"), decode(item)]));
}

function typedArray(items: unknown, key: string): ArrayLike<number> {
  if (!Array.isArray(items)) throw new DikinError("read", `${key} must hold a list, not ${show(items)}.`);
  const numbers = items.map((item) => unspell(item, key));
  const array = ARRAYS[key.slice(1)].from(numbers);
  const lost = key.startsWith("$Float") ? -1 : numbers.findIndex((number, k) => number !== array[k]);
  if (lost >= 0) throw new DikinError("read", `${key} cannot hold ${numbers[lost]}.`);
  return array;
}

function unspell(item: unknown, key: string): number {
  if (typeof item === "number" || SPELT_OUT.includes(item as string)) return Number(item);
  throw new DikinError("read", `${key} holds ${show(item)}, which is not a number.`);
}

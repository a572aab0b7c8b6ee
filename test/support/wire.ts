/** Calls across a process boundary, as JSON that keeps typed arrays, infinities, NaN and errors. */

const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Uint16Array, Uint8Array, Int8Array };

/** Starts a line of standard output that is a reply rather than a log. */
export const REPLY = "\u0001";

function toBase64(view: ArrayBufferView): string {
  const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  let binary = "";
  for (let at = 0; at < bytes.length; at += 8192) {
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + 8192));
  }
  return btoa(binary);
}

function fromBase64(text: string): ArrayBuffer {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes.buffer;
}

export function encode(data: unknown): string {
  // `this[key]` is the value before its own toJSON, which Node's Buffer has.
  return JSON.stringify(data, function (this: Record<string, unknown>, key: string) {
    const value = this[key];
    if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
    if (value instanceof Error) {
      return { $error: { ...value, name: value.name, message: value.message, stack: value.stack } };
    }
    if (!ArrayBuffer.isView(value)) return value;
    const [type] = Object.entries(ARRAYS).find(([, kind]) => value instanceof kind) ?? [];
    if (!type) throw new TypeError(`A ${value.constructor.name} cannot be sent.`);
    return { $array: type, bytes: toBase64(value) };
  });
}

export function decode<T>(text: string): T {
  return JSON.parse(text, (_, value) => {
    if (value?.$number) return Number(value.$number);
    if (value?.$error) return Object.assign(new Error(), value.$error);
    if (value?.$array) return new ARRAYS[value.$array as keyof typeof ARRAYS](fromBase64(value.bytes));
    return value;
  });
}

export type Reply = { value: unknown } | { thrown: unknown };
type Functions = Record<string, (...args: unknown[]) => unknown>;

/** The far end: runs an encoded call on a module's exports, and encodes its outcome. */
export async function answer(functions: Functions, request: string): Promise<string> {
  const { name, args } = decode<{ name: string; args: unknown[] }>(request);
  try {
    if (!(name in functions)) throw new TypeError(`The module does not export ${name}.`);
    // JSON turns an undefined argument into null.
    return encode({ value: await functions[name](...args.map((arg) => arg ?? undefined)) });
  } catch (thrown) {
    return encode({ thrown: thrown ?? null });
  }
}

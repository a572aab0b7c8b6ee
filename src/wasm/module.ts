/** A WebAssembly module, compiled once and when first wanted. */
import type { Link } from "./link.js";

/** What scripts/build-wasm.mjs makes of a `NAME.module.ts`, and exports from `NAME.generated.ts`. */
export interface Module<Functions = unknown> {
  /** The functions as TypeScript. */
  readonly plain: Functions;
  /** The same functions, on an instance. One that takes and returns only numbers needs no link. */
  bind(exports: WebAssembly.Exports, link?: Link): Functions;
  readonly imports: WebAssembly.Imports;
  /** In base64. The first that the runtime accepts is the fastest. */
  readonly binaries: readonly string[];
  loaded?: Promise<WebAssembly.Module | undefined>;
}

/**
 * The synchronous call where it is allowed; older browsers refuse it on the main thread. Awaiting the other can leave
 * Node's event loop empty, where it blocks on its compiler threads, which may in turn be waiting for it.
 */
export async function atOnce<T>(now: () => T, later: () => Promise<T>): Promise<T> {
  try {
    return now();
  } catch {
    return later();
  }
}

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** Some runtimes have no `atob`, and that of jsdom is slow. */
function decode(base64: string): Uint8Array<ArrayBuffer> {
  const values = new Uint8Array(128);
  for (let k = 0; k < 64; k++) values[DIGITS.charCodeAt(k)] = k;
  const bytes = new Uint8Array((3 * base64.length) / 4 - base64.slice(-2).split("=").length + 1);
  for (let k = 0, i = 0; k < base64.length; k += 4, i += 3) {
    const high = (values[base64.charCodeAt(k)] << 6) | values[base64.charCodeAt(k + 1)];
    const low = (values[base64.charCodeAt(k + 2)] << 6) | values[base64.charCodeAt(k + 3)];
    bytes[i] = high >> 4;
    bytes[i + 1] = (high << 4) | (low >> 8);
    bytes[i + 2] = low;
  }
  return bytes;
}

/** Undefined where the page's content security policy forbids it, or the runtime has no WebAssembly or no SIMD. */
export async function compile({ binaries }: Module): Promise<WebAssembly.Module | undefined> {
  try {
    let bytes = decode(binaries[0]);
    if (binaries.length > 1 && !WebAssembly.validate(bytes)) bytes = decode(binaries[1]);
    return await atOnce(
      () => new WebAssembly.Module(bytes),
      () => WebAssembly.compile(bytes),
    );
  } catch {
    return undefined;
  }
}

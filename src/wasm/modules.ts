/** The two WebAssembly modules, each compiled once and when first wanted. */
import { FUSED_MODULE, SIMD_MODULE, STAGES_MODULE } from "./modules.generated.js";

export type ModuleName = "kernels" | "stages";

const compiled: Partial<Record<ModuleName, Promise<WebAssembly.Module | undefined>>> = {};

/**
 * The synchronous call where it is allowed; older browsers refuse it on the main thread. Awaiting the other can leave
 * Node's event loop empty, where it blocks on its compiler threads, which may in turn be waiting for it.
 */
async function atOnce<T>(now: () => T, later: () => Promise<T>): Promise<T> {
  try {
    return now();
  } catch {
    return later();
  }
}

function decode(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function binaryOf(name: ModuleName): Uint8Array<ArrayBuffer> {
  if (name === "stages") return decode(STAGES_MODULE);
  const fused = decode(FUSED_MODULE);
  return WebAssembly.validate(fused) ? fused : decode(SIMD_MODULE);
}

async function compile(name: ModuleName): Promise<WebAssembly.Module | undefined> {
  try {
    const bytes = binaryOf(name);
    return await atOnce(
      () => new WebAssembly.Module(bytes),
      () => WebAssembly.compile(bytes),
    );
  } catch {
    // The page's content security policy forbids it, or the runtime has no WebAssembly or no SIMD.
    return undefined;
  }
}

/** Undefined where it cannot run. */
export function loadModule(name: ModuleName): Promise<WebAssembly.Module | undefined> {
  return (compiled[name] ??= compile(name));
}

export function instantiate(
  module: WebAssembly.Module,
  imports: WebAssembly.Imports,
): Promise<WebAssembly.Instance> {
  return atOnce(
    () => new WebAssembly.Instance(module, imports),
    () => WebAssembly.instantiate(module, imports),
  );
}

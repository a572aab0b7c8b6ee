/**
 * The kernels as WebAssembly: compiled once, with one instance and one memory for each live back end.
 *
 * A memory is created at its full size, because growing it detaches its buffer. After the first detachment
 * V8 checks for one at every access to any typed array, which slows such loops by 40 to 60% for good.
 */
import { type Engine, type Kernels, MAX_BYTES } from "./heap.js";
import { FUSED_MODULE, SIMD_MODULE } from "./wasm.generated.js";

const PAGE_BYTES = 2 ** 16;

/** The least size of a memory. Those of this size are kept for the next solve: a new one costs more than a small solve. */
const KEPT_BYTES = 2 ** 23;

/** A solve uses three: for the iterate, the system's passes and the factor. */
const KEPT_COUNT = 3;

let compiled: Promise<WebAssembly.Module | undefined> | undefined;
const idle: Engine[] = [];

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

async function compile(): Promise<WebAssembly.Module | undefined> {
  try {
    const fused = decode(FUSED_MODULE);
    const bytes = WebAssembly.validate(fused) ? fused : decode(SIMD_MODULE);
    return await atOnce(
      () => new WebAssembly.Module(bytes),
      () => WebAssembly.compile(bytes),
    );
  } catch {
    // The page's content security policy forbids it, or the runtime has no WebAssembly or no SIMD.
    return undefined;
  }
}

function decode(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** An engine with room for `bytes`. Undefined where WebAssembly cannot run, or has no address space left. */
export async function acquireWasmEngine(bytes = 0): Promise<Engine | undefined> {
  const module = await (compiled ??= compile());
  const kept = bytes <= KEPT_BYTES ? idle.pop() : undefined;
  return kept ?? (module && instantiate(module, Math.max(bytes, KEPT_BYTES)).catch(() => undefined));
}

async function instantiate(module: WebAssembly.Module, reserved: number): Promise<Engine> {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(Math.min(reserved, MAX_BYTES) / PAGE_BYTES) });
  const imports = { env: { memory } };
  const { exports } = await atOnce(
    () => new WebAssembly.Instance(module, imports),
    () => WebAssembly.instantiate(module, imports),
  );
  const engine: Engine = {
    chunk: 1e7,
    panelWidth: 96,
    grow(bytes) {
      const missing = bytes - memory.buffer.byteLength;
      if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
      return memory.buffer;
    },
    kernels: () => exports as Kernels,
    release(bytes) {
      if (memory.buffer.byteLength > KEPT_BYTES || idle.length >= KEPT_COUNT) return;
      new Uint8Array(memory.buffer, 0, bytes).fill(0);
      idle.push(engine);
    },
  };
  return engine;
}

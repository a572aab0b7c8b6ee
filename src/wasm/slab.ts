/**
 * WebAssembly memories, handed from one user to the next: the first touch of a page costs twenty times what
 * clearing it does.
 *
 * A memory is created at its full size, because growing it detaches its buffer. After the first detachment
 * V8 checks for one at every access to any typed array, which slows such loops by 40 to 60% for good.
 */
import { atOnce, compile, type Module } from "./module.js";

export const PAGE_BYTES = 2 ** 16;

/** All that 32-bit WebAssembly can address, less one page so that no address wraps. */
export const MAX_BYTES = 2 ** 32 - PAGE_BYTES;

/** The least size of a memory. Those of this size are kept for the next solve: a new one costs more than a small solve. */
const KEPT_BYTES = 2 ** 23;

/** A solve uses three at once: for the iterate, the system's passes and the factor. */
const KEPT_COUNT = 3;

/** A module has run out of its slab. */
export class Exhausted extends Error {}

const kept: Slab[] = [];

/** The others serve again only if they are wanted before the garbage collector comes. */
let loose: WeakRef<Slab>[] = [];

export class Slab {
  readonly memory: WebAssembly.Memory;
  /** Bytes that earlier users may have written. The rest are zero. */
  written = 0;
  /** What the twin of `Budget` calls. */
  hooks: { due(): boolean; pause(): void } | undefined;
  readonly start = 0;
  private readonly instances = new Map<Module, WebAssembly.Instance>();

  private constructor(bytes: number) {
    this.memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  }

  /** A memory with room for `bytes`, and the module on it. Undefined where that cannot run, or has no address space. */
  static async acquire(
    module: Module,
    bytes: number,
  ): Promise<{ slab: Slab; exports: WebAssembly.Exports } | undefined> {
    const code = await (module.loaded ??= compile(module));
    if (!code) return undefined;
    try {
      const size = Math.min(Math.max(bytes, KEPT_BYTES), MAX_BYTES);
      const slab = (size === KEPT_BYTES ? kept.pop() : undefined) ?? takeLoose(size) ?? new Slab(size);
      return { slab, exports: await slab.exportsOf(module, code) };
    } catch {
      return undefined;
    }
  }

  get buffer(): ArrayBuffer {
    return this.memory.buffer;
  }

  get view(): DataView {
    return new DataView(this.buffer);
  }

  get size(): number {
    return this.memory.buffer.byteLength;
  }

  /** Ends a use that wrote to the first `bytes`. */
  release(bytes: number): void {
    this.written = Math.max(this.written, bytes);
    this.hooks = undefined;
    if (this.size === KEPT_BYTES && kept.length < KEPT_COUNT) kept.push(this);
    else loose.push(new WeakRef(this));
  }

  /** The module's instance on this memory, made once. */
  async exportsOf(module: Module, code: WebAssembly.Module): Promise<WebAssembly.Exports> {
    let instance = this.instances.get(module);
    if (instance) return instance.exports;
    const env = {
      memory: this.memory,
      due: () => this.hooks?.due(),
      pause: () => this.hooks?.pause(),
      exhausted() {
        throw new Exhausted("A module has outgrown its memory.");
      },
    };
    const imports = { ...module.imports, env };
    instance = await atOnce(
      () => new WebAssembly.Instance(code, imports),
      () => WebAssembly.instantiate(code, imports),
    );
    this.instances.set(module, instance);
    return instance.exports;
  }
}

/** The smallest loose slab that is large enough. */
function takeLoose(bytes: number): Slab | undefined {
  loose = loose.filter((reference) => reference.deref());
  const sizes = loose.map((reference) => reference.deref()!.size);
  const best = sizes.indexOf(Math.min(...sizes.filter((size) => size >= bytes)));
  return best < 0 ? undefined : loose.splice(best, 1)[0].deref();
}

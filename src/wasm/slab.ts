/**
 * WebAssembly memories, handed from one user to the next: the first touch of a page costs twenty times what
 * clearing it does.
 *
 * A memory is created at its full size, because growing it detaches its buffer. After the first detachment
 * V8 checks for one at every access to any typed array, which slows such loops by 40 to 60% for good.
 */
import { instantiate, loadModule, type ModuleName } from "./modules.js";

export const PAGE_BYTES = 2 ** 16;

/** All that 32-bit WebAssembly can address, less one page so that no address wraps. */
export const MAX_BYTES = 2 ** 32 - PAGE_BYTES;

/** The least size of a memory. Those of this size are kept for the next solve: a new one costs more than a small solve. */
const KEPT_BYTES = 2 ** 23;

/** A solve uses three at once: for the iterate, the system's passes and the factor. */
const KEPT_COUNT = 3;

/** What a stage's module calls. */
export interface Hooks {
  due(): boolean;
  pause(): void;
  exhausted(): never;
}

const kept: Slab[] = [];

/** The others serve again only if they are wanted before the garbage collector comes. */
let loose: WeakRef<Slab>[] = [];

export class Slab {
  readonly memory: WebAssembly.Memory;
  /** Bytes that earlier users may have written. The rest are zero. */
  written = 0;
  hooks: Hooks | undefined;
  private readonly instances: Partial<Record<ModuleName, WebAssembly.Instance>> = {};

  private constructor(bytes: number) {
    this.memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  }

  /** A memory with room for `bytes`, and the module on it. Undefined where that cannot run, or has no address space. */
  static async acquire(
    name: ModuleName,
    bytes: number,
  ): Promise<{ slab: Slab; exports: WebAssembly.Exports } | undefined> {
    const module = await loadModule(name);
    if (!module) return undefined;
    try {
      const size = Math.min(Math.max(bytes, KEPT_BYTES), MAX_BYTES);
      const slab = (size === KEPT_BYTES ? kept.pop() : undefined) ?? takeLoose(size) ?? new Slab(size);
      return { slab, exports: await slab.exportsOf(name, module) };
    } catch {
      return undefined;
    }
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
  async exportsOf(name: ModuleName, module: WebAssembly.Module): Promise<WebAssembly.Exports> {
    const hook = (called: keyof Hooks) => () => this.hooks?.[called]();
    const env = { memory: this.memory, due: hook("due"), pause: hook("pause"), exhausted: hook("exhausted") };
    this.instances[name] ??= await instantiate(module, { env });
    return this.instances[name].exports;
  }
}

/** The smallest loose slab that is large enough. */
function takeLoose(bytes: number): Slab | undefined {
  loose = loose.filter((reference) => reference.deref());
  const sizes = loose.map((reference) => reference.deref()!.size);
  const best = sizes.indexOf(Math.min(...sizes.filter((size) => size >= bytes)));
  return best < 0 ? undefined : loose.splice(best, 1)[0].deref();
}

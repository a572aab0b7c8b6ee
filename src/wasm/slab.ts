/**
 * WebAssembly memory, handed from one user to the next: the first touch of a page costs twenty times what
 * clearing it does.
 *
 * A memory is created at its full size, because growing it detaches its buffer. After the first detachment
 * V8 checks for one at every access to any typed array, which slows such loops by 40 to 60% for good.
 */
import { atOnce, compile, type Module } from "./module.js";

const PAGE_BYTES = 2 ** 16;

/** All that 32-bit WebAssembly can address, less one page so that no address wraps. */
export const MAX_BYTES = 2 ** 32 - PAGE_BYTES;

/** No slab starts at address 0, so code that forgets its start fails at once, and not only in a shared memory. */
const MARGIN = 256;

const LEAST_BYTES = 2 ** 23;

/** So many slabs, with so little written, are kept for the next solve: a new memory costs more than a small solve. */
const KEPT = { count: 5, written: 2 ** 23 };

/**
 * Each memory reserves gigabytes of address space, and Chromium has room for about 125. So once this many slabs are in
 * use, a new memory is cut into many, up to this size.
 */
const CROWD = { slabs: 12, bytes: 2 ** 30 };

/** A module has run out of its slab. */
export class Exhausted extends Error {}

const kept: Slab[] = [];

/** The others serve again only if they are wanted before the garbage collector comes. */
let loose: WeakRef<Slab>[] = [];

let inUse = 0;

/** The addresses from `start` to `end` of a memory. */
export class Slab {
  /** Earlier users may have written below this address. The rest is zero. */
  written: number;
  /** What the twin of `Budget` calls. */
  hooks: { due(): boolean; pause(): void } | undefined;
  view: DataView<ArrayBuffer>;
  private readonly instances = new Map<Module, WebAssembly.Instance>();

  private constructor(
    private readonly memory: WebAssembly.Memory,
    /** All slabs of the memory. While one is in use, the idle ones stay to serve again. */
    private readonly siblings: readonly Slab[],
    readonly start: number,
    public end: number,
  ) {
    this.written = start;
    this.view = new DataView(memory.buffer);
  }

  /**
   * A slab with room for `bytes`, and the module on it. Undefined where that cannot run, or has no address space.
   * With `alone`, it has its memory to itself.
   */
  static async acquire(
    module: Module,
    bytes: number,
    alone = false,
  ): Promise<{ slab: Slab; exports: WebAssembly.Exports } | undefined> {
    const code = await (module.loaded ??= compile(module));
    if (!code) return undefined;
    try {
      const size = Math.min(Math.max(bytes + MARGIN, LEAST_BYTES), MAX_BYTES);
      const fits = (slab: Slab): boolean => slab.size >= size && !(alone && slab.shared);
      const slab = takeKept(fits) ?? takeLoose(fits) ?? Slab.create(size, alone ? 1 : inUse);
      const { exports } = slab.instances.get(module) ?? (await slab.instantiate(module, code));
      inUse++;
      return { slab, exports };
    } catch {
      return undefined;
    }
  }

  private static create(bytes: number, users: number): Slab {
    const rounded = 2 ** Math.ceil(Math.log2(bytes));
    const count = users < CROWD.slabs ? 1 : Math.min(users, Math.ceil(CROWD.bytes / rounded));
    const pages = Math.ceil((rounded < CROWD.bytes ? rounded : bytes) / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: count * pages });
    const slabs: Slab[] = [];
    for (let k = 0, size = pages * PAGE_BYTES; k < count; k++)
      slabs.push(new Slab(memory, slabs, k * size + MARGIN, (k + 1) * size));
    loose.push(...slabs.slice(1).map((slab) => new WeakRef(slab)));
    return slabs[0];
  }

  get size(): number {
    return this.end - this.start + MARGIN;
  }

  get shared(): boolean {
    return this.siblings.length > 1;
  }

  /** Makes it reach this address, as a last resort. A slab that is shared cannot. */
  grow(end: number): void {
    if (end <= this.end) return;
    if (this.shared) throw new Exhausted();
    this.memory.grow(Math.ceil((end - this.end) / PAGE_BYTES));
    this.view = new DataView(this.memory.buffer);
    this.end = this.view.byteLength;
  }

  /** Ends a use that wrote below this address. */
  release(written: number): void {
    this.written = Math.max(this.written, written);
    this.hooks = undefined;
    inUse--;
    if (this.shared || this.written > KEPT.written) return void loose.push(new WeakRef(this));
    kept.push(this);
    if (kept.length > KEPT.count) loose.push(new WeakRef(kept.shift()!));
  }

  async instantiate(module: Module, code: WebAssembly.Module): Promise<WebAssembly.Instance> {
    const env = {
      memory: this.memory,
      due: () => this.hooks?.due(),
      pause: () => this.hooks?.pause(),
      exhausted() {
        throw new Exhausted("A module has outgrown its memory.");
      },
    };
    const imports = { ...module.imports, env };
    const instance = await atOnce(
      () => new WebAssembly.Instance(code, imports),
      () => WebAssembly.instantiate(code, imports),
    );
    this.instances.set(module, instance);
    return instance;
  }
}

function takeKept(fits: (slab: Slab) => boolean): Slab | undefined {
  const last = kept.findLastIndex(fits);
  return last < 0 ? undefined : kept.splice(last, 1)[0];
}

/** The smallest that fits. */
function takeLoose(fits: (slab: Slab) => boolean): Slab | undefined {
  loose = loose.filter((reference) => reference.deref());
  const sizes = loose.map((reference) => (fits(reference.deref()!) ? reference.deref()!.size : Infinity));
  const least = Math.min(...sizes);
  return least < Infinity ? loose.splice(sizes.indexOf(least), 1)[0].deref() : undefined;
}

/** The memory of one back end, and the routines that work on it. Addresses count elements of `ints` or `reals`. */
import { DikinError } from "../errors.js";
import { MAX_BYTES } from "../wasm/slab.js";
import * as plainRoutines from "./ldl/ldl.module.js";
import { attach } from "./ldl/machine.js";
import { Header } from "./ldl/tables.js";

export type Routines = typeof plainRoutines;

/** Where a heap lives: in a WebAssembly instance or in a plain buffer. */
export interface Engine {
  /** Multiplications that take a few milliseconds: the work between two looks at the clock. */
  readonly chunk: number;
  /** The widest panel. */
  readonly panelWidth: number;
  /** Bytes that hold what an earlier user left. The rest are zero. */
  readonly written: number;
  /** Makes the buffer at least `bytes` long, keeping its contents. */
  grow(bytes: number): ArrayBuffer;
  routines(heap: Heap): Routines;
  /** Ends the engine's use, of which the first `bytes` were written. */
  release(bytes: number): void;
}

/** The routines as TypeScript, for pages that forbid WebAssembly. */
export function createPlainEngine(): Engine {
  let bytes = new Uint8Array(0);
  return {
    chunk: 2e6,
    panelWidth: 48,
    written: 0,
    grow(length) {
      const old = bytes;
      bytes = new Uint8Array(length);
      bytes.set(old);
      return bytes.buffer;
    },
    routines(heap) {
      attach(heap.ints, heap.reals);
      return plainRoutines;
    },
    release() {
      attach(new Int32Array(0), new Float64Array(0));
      bytes = new Uint8Array(0);
    },
  };
}

/** A bump allocator of zeroed arrays. An allocation may replace `ints` and `reals`. */
export class Heap {
  ints = new Int32Array(0);
  reals = new Float64Array(0);
  readonly engine: Engine;
  /** In reals. */
  private used = 0;

  constructor(engine: Engine) {
    this.engine = engine;
    this.allocateInts(Header.Length);
  }

  /** Read it anew after every `await`: plain back ends share one set of routines. */
  get routines(): Routines {
    this.checkLive();
    return this.engine.routines(this);
  }

  /** Makes room in advance, so that no allocation within it replaces `ints` and `reals`. */
  reserve(bytes: number): void {
    if (bytes > this.reals.byteLength) this.grow(bytes, bytes);
  }

  allocateReals(length: number): number {
    const at = this.used;
    // Even addresses keep vectors aligned. The gap lets a routine read a little past an array's end.
    const used = at + 2 * Math.ceil(length / 2) + 4;
    if (used > this.reals.length) this.grow(8 * used);
    this.reals.fill(0, at, Math.min(used, this.engine.written / 8));
    this.used = used;
    return at;
  }

  allocateInts(length: number): number {
    return 2 * this.allocateReals(Math.ceil(length / 2));
  }

  copyInts(source: ArrayLike<number>): number {
    const at = this.allocateInts(source.length);
    this.ints.set(source, at);
    return at;
  }

  /** Sets a field of the header, and returns its value. */
  define(field: Header, address: number): number {
    this.ints[field] = address;
    return address;
  }

  /** Overwrites the reals from `at` on. */
  write(source: Float64Array, at: number): void {
    this.checkLive();
    this.reals.set(source, at);
  }

  release(): void {
    if (this.used > 0) this.engine.release(8 * this.used);
    this.used = 0;
    this.ints = new Int32Array(0);
    this.reals = new Float64Array(0);
  }

  /** After `release` the engine may belong to another heap. */
  private checkLive(): void {
    if (this.used === 0) throw new DikinError("disposed", "The solver has been disposed.");
  }

  /** Pages that are never touched cost nothing, and each growth has a fixed price, so by default it takes more. */
  private grow(bytes: number, wanted = 8 * Math.ceil(Math.min(bytes / 4, bytes / 8 + 2 ** 24))): void {
    const need = `The factor of this model needs at least ${Math.ceil(bytes / 2 ** 20)} MiB`;
    const advice = `preconditioner: "diagonal" needs no factor`;
    if (bytes > MAX_BYTES)
      throw new DikinError("too-large", `${need}, and the limit is 4096 MiB; ${advice}.`);
    let buffer: ArrayBuffer;
    try {
      buffer = this.engine.grow(Math.min(MAX_BYTES, wanted));
    } catch (cause) {
      throw new DikinError("too-large", `${need}, which this runtime refused; ${advice}.`, { cause });
    }
    this.ints = new Int32Array(buffer);
    this.reals = new Float64Array(buffer);
  }
}

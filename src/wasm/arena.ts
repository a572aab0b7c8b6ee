/** A module's functions, and the memory in which their arrays and objects stay between calls. */
import type { Vector } from "../portable.js";
import { Link } from "./link.js";
import type { Module } from "./module.js";
import { Slab } from "./slab.js";

export class Arena<Functions> {
  private constructor(
    /** An array or object that they take must be this arena's: made by it, or returned by one of them. */
    readonly run: Functions,
    private link?: Link,
  ) {}

  /** Pages that are never touched cost nothing. Past `bytes`, an allocation may throw `Exhausted`. */
  static async open<Functions>(module: Module<Functions>, bytes: number): Promise<Arena<Functions>> {
    const acquired = await Slab.acquire(module, bytes);
    if (!acquired) return new Arena(module.plain);
    const link = new Link(acquired.slab, acquired.exports, false);
    return new Arena(module.bind(acquired.exports, link), link);
  }

  /** Zeros. */
  reals(length: number): Float64Array {
    return this.link?.create<Float64Array>(Float64Array, length, true) ?? new Float64Array(length);
  }

  copy<T extends Vector>(source: T): T {
    const copy = this.link?.create<Vector>(source.constructor as typeof Int32Array, source.length, false);
    copy?.set(source);
    return (copy ?? source.slice()) as T;
  }

  /** Its arrays must not be used afterwards: their memory may be another's. */
  release(): void {
    this.link?.release();
    this.link = undefined;
  }
}

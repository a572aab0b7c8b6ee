/** A module's functions, and the memory in which their arrays and objects stay between calls. */
import type { Budget } from "../budget.js";
import type { Vector } from "../portable.js";
import { Link } from "./link.js";
import type { Module } from "./module.js";
import { MAX_BYTES, Slab } from "./slab.js";

/** Room for records, for the headers of arrays, and for a pause. */
const SPARE = 2 ** 15;

export class Arena<Functions> {
  private constructor(
    /** An array or object that they take must be this arena's: made by it, or returned by one of them. */
    readonly run: Functions,
    private link?: Link,
  ) {}

  /** Pages that are never touched cost nothing. Past `bytes`, an allocation may throw `Exhausted`. */
  static async open<Functions>(module: Module<Functions>, bytes: number): Promise<Arena<Functions>> {
    const acquired = bytes + SPARE <= MAX_BYTES && (await Slab.acquire(module, bytes + SPARE));
    if (!acquired) return new Arena(module.plain);
    const link = new Link(acquired.slab, acquired.exports, false);
    return new Arena(module.bind(acquired.exports, link), link);
  }

  /** False where the functions run as TypeScript. */
  get isCompiled(): boolean {
    return this.link !== undefined;
  }

  /** Zeros. */
  reals(length: number): Float64Array {
    return this.link?.create<Float64Array>(Float64Array, length, true) ?? new Float64Array(length);
  }

  /** An array, or a record with all the arrays in it, as this arena's. With `later`, long ones wait for `finishCopies`. */
  copy<T>(source: T, later = false): T {
    if (typeof source !== "object" || !source) return source;
    if (ArrayBuffer.isView(source)) {
      const array = source as T & Vector;
      return this.link?.adopt(array, later) ?? (array.slice() as T);
    }
    const record = {} as T;
    for (const name in source) record[name] = this.copy(source[name], later);
    return record;
  }

  /** If the budget ends it, the arena is released. */
  async finishCopies(budget: Budget): Promise<void> {
    try {
      await this.link?.finishCopies(budget);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  /** Its arrays must not be used afterwards: their memory may be another's. */
  release(): void {
    this.link?.release();
    this.link = undefined;
  }
}

/**
 * The AssemblyScript twin of src/budget.ts. The real budget stays with the host. `pause` unwinds the stage's
 * calls (by Binaryen's Asyncify), and the host winds them up again once it has paused.
 */
import { CHUNK_WORK } from "../src/chunk";

// @external("env", "due")
declare function due(): bool;

// @external("env", "pause")
declare function pause(): void;

let work = 0;

export class Budget {
  // @inline
  due(): bool {
    return due();
  }

  // @inline
  spend(entries: i32): bool {
    work += 4 + entries;
    if (work < CHUNK_WORK) return false;
    work = 0;
    return due();
  }

  // @inline
  pause(): void {
    pause();
  }
}

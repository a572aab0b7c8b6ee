/** The memory of a stage: a stack that never grows. It stands in for AssemblyScript's own runtime. */

/** Throws, and the host starts again with more memory. */
// @external("env", "exhausted")
declare function exhausted(): void;

/** Every block starts at a multiple of this, with its length just before it. */
export const HEADER: usize = 8;

export let top: usize = 0;
/** From here up, memory has never been written. It is zero, and costs nothing until it is touched. */
let untouched: usize = 0;

/** Empties the stack. Below `written`, memory holds what an earlier user left. */
export function reset(written: usize): void {
  top = HEADER;
  untouched = written;
}

export function written(): usize {
  return untouched;
}

/** Puts the top of the stack at the end of a block. */
export function endAt(block: usize, bytes: u64): void {
  const end = ((block as u64) + bytes + 7) & ~7;
  if (end + HEADER > (memory.size() as u64) << 16) exhausted();
  top = end as usize;
  untouched = max(untouched, top);
}

export function allocate(bytes: u64, zeroed: bool): usize {
  const block = top + HEADER;
  const dirty = untouched;
  endAt(block, bytes);
  if (zeroed && block < dirty) memory.fill(block, 0, min(top, dirty) - block);
  return block;
}

/** What `new` calls. */
// @global
export function __alloc(bytes: usize): usize {
  return allocate(bytes, true);
}

/** The routines as WebAssembly, on a memory of their own. */
import { PAGE_BYTES, Slab } from "../wasm/slab.js";
import type { Engine } from "./heap.js";
import { compiled } from "./ldl/ldl.generated.js";

/** An engine with room for `bytes`. Undefined where WebAssembly cannot run, or has no address space left. */
export async function acquireWasmEngine(bytes = 0): Promise<Engine | undefined> {
  const acquired = await Slab.acquire(compiled, bytes);
  if (!acquired) return undefined;
  const { slab, exports } = acquired;
  const routines = compiled.bind(exports);
  return {
    chunk: 1e7,
    panelWidth: 96,
    written: slab.written,
    grow(length) {
      if (length > slab.size) slab.memory.grow(Math.ceil((length - slab.size) / PAGE_BYTES));
      return slab.memory.buffer;
    },
    routines: () => routines,
    release: (used) => slab.release(used),
  };
}

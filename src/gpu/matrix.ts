/** A sparse matrix on the GPU, for shaders/product.wgsl: uploaded once, in parts that each fit a binding. */
import type { Csc } from "../sparse/csc.js";
import { type Batch, planItems } from "./jobs.js";
import type { Kernel } from "./pipelines.js";
import { type Bindings, gpuError, type Resources, type Step } from "./resources.js";
import { putDouble } from "./words.js";

const ENTRY_BYTES = 16;
/** A double-float multiply-add, in units of cost. */
const ENTRY_COST = 4;
/** The scales keep a product in range as long as the entry itself is. */
const MAX_ENTRY = 2 ** 120;

interface Part {
  readonly bindings: Bindings;
  readonly batches: readonly Batch[];
}

export class GpuMatrix {
  /** Workgroups in one product, over all parts. */
  groups = 0;
  private readonly resources: Resources;
  private readonly parts: Part[] = [];

  /** Each column of `lines` is one sum of the product. The first has index `firstIndex` among the scales. */
  constructor(resources: Resources, lines: Csc, firstIndex: number, scale = 1) {
    this.resources = resources;
    const { starts, numCols } = lines;
    const capacity = Math.floor(resources.tuning.bindingBytes / ENTRY_BYTES);
    for (let first = 0, end = 0; first < numCols; first = end) {
      do end++;
      while (end < numCols && starts[end + 1] - starts[first] <= capacity);
      const own = starts.slice(first, end + 1).map((start) => start - starts[first]);
      const entries = resources.filled("entries", packEntries(lines, starts[first], starts[end], scale));
      const batches = planItems(0, end - first, { length: (i) => own[i + 1] - own[i] }, resources.tuning);
      for (const batch of batches) {
        batch.plan.set([firstIndex + first, this.groups]);
        this.groups += batch.groups;
      }
      this.parts.push({ bindings: { starts: resources.table(own), entries }, batches });
    }
  }

  steps(kernel: Kernel, shared: Bindings): Step[] {
    return this.parts.flatMap(({ bindings, batches }) =>
      this.resources.steps(kernel, { ...shared, ...bindings }, batches, ENTRY_COST),
    );
  }
}

function packEntries({ indices, values }: Csc, first: number, end: number, scale: number): Float32Array {
  const floats = new Float32Array(4 * (end - first));
  const integers = new Int32Array(floats.buffer);
  for (let p = first, at = 0; p < end; p++, at += 4) {
    const value = scale * values[p];
    if (!(Math.abs(value) < MAX_ENTRY))
      throw gpuError(`the coefficient ${value} is beyond the range of f32.`);
    putDouble(floats, at, value);
    integers[at + 2] = indices[p];
    floats[at + 3] = 1;
  }
  return floats;
}

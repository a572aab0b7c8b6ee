/** Which processor solves system (3), and why. */
import { DikinError } from "../../errors.js";
import { acquireGpu } from "../../gpu/device.js";
import type { Run } from "../run.js";
import type { SystemPlan } from "../../system/shape.js";

/**
 * An iteration on a GPU pays for thousands of dispatches and a few read-backs: about 0.1 s at the reported
 * 25 to 70 µs and 0.5 ms. One core needs twice that for a factor of this size.
 */
const WORTHWHILE_FLOPS = 2e9;

/** Without a factor, one product with a matrix this large outweighs the dispatches of a CG iteration. */
const WORTHWHILE_NONZEROS = 5e5;

const count = (value: number): string => (value < 1e6 ? String(Math.round(value)) : value.toExponential(1));

function decide(run: Run, backend: "cpu" | "gpu", reason: string): void {
  run.stats.backend = backend;
  run.stats.backendReason = reason;
}

/** Settles a back end that the caller named, before any work is spent. */
export async function chooseNamedBackend(run: Run): Promise<void> {
  const { backend, device } = run.settings;
  if (backend === "auto") return decide(run, "cpu", "no linear system had to be solved");
  decide(run, backend, "asked for");
  if (backend === "cpu") return;
  run.gpu = await acquireGpu(device);
  if (run.gpu) return;
  throw new DikinError(
    "gpu",
    'backend "gpu" needs WebGPU, and this runtime offers no adapter. Pass a `device`, or use "auto" or "cpu".',
    { field: "backend" },
  );
}

/** Settles `"auto"` from the work that the run's first plan predicts. */
export async function chooseBackendFor({ shape, symbolic }: SystemPlan, run: Run): Promise<void> {
  const nonzeros = shape.g.values.length + shape.coupling.values.length;
  const work = symbolic ? `a factor of ${count(symbolic.flops)} flops` : `CG on ${count(nonzeros)} nonzeros`;
  if (symbolic ? symbolic.flops < WORTHWHILE_FLOPS : nonzeros < WORTHWHILE_NONZEROS) {
    return decide(run, "cpu", `${work} is too little work to repay a GPU's latency`);
  }
  // A GPU that cannot be had is no error here: the CPU serves.
  const gpu = await acquireGpu(run.settings.device).catch(() => undefined);
  if (!gpu) return decide(run, "cpu", "there is no WebGPU adapter");
  if (gpu.software) return decide(run, "cpu", `the adapter (${gpu.adapter}) is a software one`);
  run.gpu = gpu;
  decide(run, "gpu", `${work} repays a hardware GPU (${gpu.adapter})`);
}

/** The kernel families, compiled when first needed and kept for the life of the device. */
import common from "../../shaders/common.wgsl?raw";
import double from "../../shaders/double.wgsl?raw";
import jobs from "../../shaders/jobs.wgsl?raw";
import krylov from "../../shaders/krylov.wgsl?raw";
import panel from "../../shaders/panel.wgsl?raw";
import product from "../../shaders/product.wgsl?raw";
import sweep from "../../shaders/sweep.wgsl?raw";
import update from "../../shaders/update.wgsl?raw";

const SOURCES = {
  product: [common, double, jobs, product],
  krylov: [common, double, krylov],
  update: [common, double, jobs, update],
  panel: [common, jobs, panel],
  sweep: [common, double, jobs, sweep],
};

export type FamilyName = keyof typeof SOURCES;

/** A compiled entry point. `names[k]` is the variable at binding k, in its family's one bind group. */
export interface Kernel {
  readonly pipeline: GPUComputePipeline;
  readonly layout: GPUBindGroupLayout;
  readonly names: readonly string[];
}

interface Family {
  readonly module: GPUShaderModule;
  readonly layout: GPUBindGroupLayout;
  readonly names: readonly string[];
  readonly kernels: Map<string, Promise<Kernel>>;
}

const families = new WeakMap<GPUDevice, Partial<Record<FamilyName, Family>>>();
const BINDING = /@binding\(\d+\)\s*var<([^>]+)>\s*(\w+)/g;
/** `GPUShaderStage.COMPUTE`; not every runtime has WebGPU's constants as globals. */
const COMPUTE = 4;

function createFamily(device: GPUDevice, name: FamilyName): Family {
  const label = `dikin ${name}`;
  const code = SOURCES[name].join("\n");
  const bindings = [...code.matchAll(BINDING)];
  const entries = bindings.map(([, space], binding): GPUBindGroupLayoutEntry => {
    const storage = space.endsWith("write") ? "storage" : "read-only-storage";
    return { binding, visibility: COMPUTE, buffer: { type: space === "uniform" ? "uniform" : storage } };
  });
  return {
    module: device.createShaderModule({ label, code }),
    layout: device.createBindGroupLayout({ label, entries }),
    names: bindings.map((match) => match[2]),
    kernels: new Map(),
  };
}

export function compile(
  device: GPUDevice,
  name: FamilyName,
  entryPoint: string,
  constants: Record<string, number>,
): Promise<Kernel> {
  const known = families.get(device) ?? {};
  families.set(device, known);
  const { module, layout, names, kernels } = (known[name] ??= createFamily(device, name));
  const label = ["dikin", entryPoint, ...Object.values(constants)].join(" ");
  let kernel = kernels.get(label);
  if (!kernel) {
    kernel = device
      .createComputePipelineAsync({
        label,
        layout: device.createPipelineLayout({ label, bindGroupLayouts: [layout] }),
        compute: { module, entryPoint, constants },
      })
      .then((pipeline) => ({ pipeline, layout, names }));
    kernels.set(label, kernel);
    kernel.catch(() => delete known[name]);
  }
  return kernel;
}

/** Finds the visitor's WebGPU adapter, or the reason why there is none. */

export type GpuSupport =
  { adapter: GPUAdapter; name: string; software: boolean } | { adapter: undefined; reason: string };

const missing = (cause: string): GpuSupport => ({
  adapter: undefined,
  reason: `WebGPU is unavailable: ${cause}.`,
});

export async function findGpu(): Promise<GpuSupport> {
  if (!isSecureContext) return missing("browsers offer it only to pages served over HTTPS or from localhost");
  if (!navigator.gpu) return missing("this browser does not have it, or has it switched off");
  const adapter = await navigator.gpu
    .requestAdapter({ powerPreference: "high-performance" })
    .catch(() => null);
  if (!adapter) {
    return missing("the browser found no adapter. Hardware acceleration may be off, or the driver blocked");
  }
  const { vendor, architecture, description, isFallbackAdapter } = adapter.info;
  const name = description || `${vendor} ${architecture}`.trim() || "unnamed adapter";
  const software = isFallbackAdapter || /swiftshader|llvmpipe|lavapipe|basic render/i.test(name);
  return { adapter, name, software };
}

/** A device for a page to draw with. Without one, `notice` says why and what the page does `instead`. */
export async function openDevice(notice: HTMLElement, instead: string): Promise<GPUDevice | undefined> {
  const gpu = await findGpu();
  if (!gpu.adapter) {
    notice.textContent = `${gpu.reason} ${instead}`;
    return undefined;
  }
  try {
    const device = await gpu.adapter.requestDevice();
    void device.lost.then(
      () => (notice.textContent = "The GPU device was lost. Reload the page to draw again."),
    );
    return device;
  } catch {
    notice.textContent = `WebGPU is unavailable: the adapter refused a device. ${instead}`;
    return undefined;
  }
}

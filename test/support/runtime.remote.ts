export const echo = (value) => value;

export function fail() {
  throw Object.assign(new RangeError("out of range"), { code: "range" });
}

export async function misuseDevice() {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  device.createBuffer({ size: 4, usage: 0 });
  await new Promise((resolve) => {
    device.addEventListener("uncapturederror", () => setTimeout(resolve, 100));
    device.queue.submit([]);
  });
}

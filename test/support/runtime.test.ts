import { describe, expect, it } from "vitest";
import { gpuRuntimes, useRemote } from "./remote.js";

describe.each([...gpuRuntimes, "node"])("a module in %s", (runtime) => {
  const remote = useRemote(runtime, new URL("./runtime.remote.ts", import.meta.url));

  it("exchanges typed arrays and numbers that JSON lacks", async () => {
    const long = Int32Array.from({ length: 100_000 }, (_, i) => i).subarray(1);
    const value = { x: Float64Array.of(0.1, NaN), long, bounds: [-Infinity, NaN], name: "Größe\n" };
    expect(await remote.echo(value)).toEqual(value);
  });

  it("passes an error on with its fields", async () => {
    const error = { name: "RangeError", message: "out of range", code: "range" };
    await expect(remote.fail()).rejects.toMatchObject(error);
  });

  if (runtime === "chromium") {
    it("fails a call that causes a WebGPU validation error", async () => {
      await expect(remote.misuseDevice()).rejects.toThrow(/CreateBuffer/);
    });
  }
});

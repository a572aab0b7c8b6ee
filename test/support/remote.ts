/**
 * Calls a module's exports in Chromium or Deno from a Vitest test:
 *
 *     describe.each(gpuRuntimes)("in %s", (runtime) => {
 *       const remote = useRemote(runtime, new URL("./kernels.remote.ts", import.meta.url));
 *       it("adds", async () => expect(await remote.add(1, 2)).toBe(3));
 *     });
 */
import { afterAll, beforeAll } from "vitest";
import { findLavapipe } from "./install.js";
import { openRuntime, type Runtime, type RuntimeOptions, type Session } from "./runtime.js";

const wanted = process.env.GPU_RUNTIMES?.split(",") as Runtime[] | undefined;

/** Deno joins in CI and wherever lavapipe is installed. `GPU_RUNTIMES=deno` picks by hand. */
export const gpuRuntimes: Runtime[] =
  wanted ?? (process.env.CI || findLavapipe() ? ["chromium", "deno"] : ["chromium"]);

export type Remote<Module> = {
  [Name in keyof Module]: Module[Name] extends (...args: infer Args) => infer Value
    ? (...args: Args) => Promise<Awaited<Value>>
    : never;
};

/** One process for the enclosing `describe`. It fails the suite if it finds no WebGPU adapter. */
export function useRemote<Module = Record<string, (...args: unknown[]) => unknown>>(
  runtime: Runtime,
  module: URL,
  options: RuntimeOptions = {},
): Remote<Module> {
  let session: Session;
  beforeAll(async () => {
    session = await openRuntime(runtime, module, options);
    if (runtime === "node" || options.adapter === "none") return;
    if (!(await session.call("$hasAdapter"))) throw new Error(`There is no WebGPU adapter in ${runtime}.`);
  });
  afterAll(() => session?.close());
  return new Proxy({} as Remote<Module>, {
    get: (_, name: string) =>
      name === "then" ? undefined : (...args: unknown[]) => session.call(name, ...args),
  });
}

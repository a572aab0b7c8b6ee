import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { describe, expect, inject, it } from "vitest";
import { checkout, run, runTool, sample, solveWithCommand } from "./tools.js";

const project = inject("project");
const installed = join(project, "node_modules/dikin");

/** What an app ships for this source. With nothing marked external, an import of Node fails the build. */
async function shipped(contents) {
  const options = { bundle: true, minify: true, write: false, format: "esm", platform: "browser" };
  const { outputFiles } = await build({ ...options, stdin: { contents, resolveDir: project } });
  return outputFiles.map(({ text }) => text).join("");
}

describe("the installed tarball", () => {
  it("has a command that solves a model", async () => {
    const result = await solveWithCommand(project);
    expect(result).toMatchObject({ status: "optimal", objective: expect.closeTo(sample.objective, 2) });
  });

  it("tells how to get a GPU for the command, as the webgpu package is optional", async () => {
    const args = [join(installed, "dist/cli.js"), "solve", sample.file, "--backend", "gpu"];
    await expect(run(process.execPath, args, project)).rejects.toThrow(/npm install webgpu/);
  });

  it("brings no other package and no file to host", () => {
    expect(readdirSync(join(project, "node_modules")).filter((name) => !name.startsWith("."))).toEqual([
      "dikin",
    ]);
    const files = readdirSync(join(installed, "dist"), { recursive: true }).filter((name) =>
      name.includes("."),
    );
    expect(files.filter((name) => !/\.(js|d\.ts)$/.test(name))).toEqual([]);
  });

  it.each(["dikin", "dikin/worker", "dikin/kernels"])("imports nothing of Node in %s", async (entry) => {
    const code = await shipped(`export * from "${entry}";`);
    expect(code.match(/["'`]node:\w+|\brequire\(|\bimport\(/g)).toBeNull();
  });

  it.each(["dikin", "dikin/worker"])("costs at most 120 kB gzipped for solve from %s", async (entry) => {
    const code = await shipped(`export { solve } from "${entry}";`);
    expect(code).toContain("@compute");
    expect(code).toContain("WebAssembly");
    expect(gzipSync(code).length).toBeLessThanOrEqual(120_000);
  });

  it("holds its shaders without their comments", async () => {
    const code = await shipped('export * from "dikin";');
    const shaders = readdirSync(join(checkout, "shaders"), { recursive: true }).filter((name) =>
      name.endsWith(".wgsl"),
    );
    const comments = shaders.flatMap(
      (name) => readFileSync(join(checkout, "shaders", name), "utf8").match(/\/\/ [\w ]{20,}/g) ?? [],
    );
    expect(comments.length).toBeGreaterThan(0);
    expect(comments.filter((comment) => code.includes(comment))).toEqual([]);
  });
});

const USER_CODE = `
  import { DikinError, readModel, solve, type Result } from "dikin";
  import { solve as solveInWorker } from "dikin/worker";
  export * as kernels from "dikin/kernels";
  const model = await readModel("");
  export const result: Result = await solve(model, { method: "dikin" });
  export const x: Float64Array = (await solveInWorker(model, { onIteration: (p) => p.residuals.gap })).x;
  export const code: string = new DikinError("read", "").code;
  // @ts-expect-error
  await solve(model, { method: "simplex" });`;

const WITH_DEVICE = `
  declare const device: GPUDevice;
  await solve(model, { device });
  // @ts-expect-error
  await solve(model, { device: {} });
  // @ts-expect-error
  await solveInWorker(model, { device });`;

describe("the types", () => {
  const typesOf = (name) => [join(checkout, "node_modules", name)];
  const bundler = { module: "esnext", moduleResolution: "bundler" };
  const nodenext = { module: "nodenext" };
  const dom = { lib: ["es2022", "dom"], types: [] };
  const webgpu = { ...dom, types: typesOf("@webgpu/types") };

  it.each([
    ["bundler without WebGPU", { ...bundler, ...dom }, ""],
    ["bundler with WebGPU", { ...bundler, ...webgpu }, WITH_DEVICE],
    ["nodenext without WebGPU or a DOM", { ...nodenext, lib: ["es2022"], types: typesOf("@types/node") }, ""],
    ["nodenext with WebGPU", { ...nodenext, ...webgpu }, WITH_DEVICE],
  ])("resolve under %s", async (name, settings, more) => {
    const folder = join(project, name.replaceAll(" ", "-"));
    mkdirSync(folder);
    const compilerOptions = {
      ...settings,
      target: "es2022",
      strict: true,
      noEmit: true,
      skipDefaultLibCheck: true,
    };
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    writeFileSync(join(folder, "main.ts"), USER_CODE + more);
    expect(await runTool("typescript/bin/tsc", [], folder)).toBe("");
  });
});

import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createServer } from "vite";
import { afterAll, beforeAll, describe, expect, inject, it, onTestFinished } from "vitest";
import { launchBrowser, serve, watchErrors } from "../support/browser.js";
import { runTool, sample } from "./tools.js";

const app = join(inject("project"), "app");
const text = readFileSync(sample.file, "utf8");
const optimum = { status: "optimal", objective: expect.closeTo(sample.objective, 0) };
const onGpu = { backend: "gpu", fallback: false, tolerance: 1e-6 };

let browser;
beforeAll(async () => {
  cpSync(new URL("./app", import.meta.url), app, { recursive: true });
  await runTool("vite/bin/vite.js", ["build"], app);
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

async function visit(url) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  const errors = watchErrors(page);
  await page.goto(url, { timeout: 0 });
  const solve = (where, options) => page.evaluate((...args) => solveText(...args), where, text, options);
  return { page, errors, solve };
}

async function visitBuild(policy) {
  const site = await serve(join(app, "dist"), policy ? { "content-security-policy": policy } : {});
  onTestFinished(site.close);
  return visit(site.url);
}

describe("a Vite app with no configuration", () => {
  it.each(["worker", "own worker"])("solves on the GPU in the %s", async (where) => {
    const { solve, errors } = await visitBuild();
    const result = await solve(where, onGpu);
    expect(result).toMatchObject({ ...optimum, cpuSolves: 0 });
    expect(result.gpuSolves).toBeGreaterThan(0);
    expect(errors).toEqual([]);
  });

  it("solves in the worker under the development server", async () => {
    const server = await createServer({
      root: app,
      configFile: false,
      logLevel: "error",
      server: { host: "127.0.0.1", port: 0 },
    });
    onTestFinished(() => server.close());
    await server.listen();
    const { solve } = await visit(server.resolvedUrls.local[0]);
    expect(await solve("worker", {})).toMatchObject(optimum);
  });

  it("solves on a page whose policy forbids WebAssembly", async () => {
    const { page, solve } = await visitBuild("default-src 'self'; worker-src blob:");
    expect(await page.evaluate("allowsWasm")).toBe(false);
    expect(await solve("page", { backend: "cpu" })).toMatchObject(optimum);
    expect(await solve("worker", { backend: "cpu" })).toMatchObject(optimum);
  });

  it("names the directive on a page whose policy forbids the worker", async () => {
    const { solve } = await visitBuild("default-src 'self'");
    expect(await solve("worker", {})).toEqual({
      code: "worker",
      message: expect.stringContaining("worker-src blob:"),
    });
  });

  it("starts the worker under Trusted Types, and names the directive that forbids it", async () => {
    const required = "require-trusted-types-for 'script'";
    expect(await (await visitBuild(required)).solve("worker", {})).toMatchObject(optimum);
    expect(await (await visitBuild(`${required}; trusted-types other`)).solve("worker", {})).toEqual({
      code: "worker",
      message: expect.stringContaining("Add dikin to the trusted-types directive"),
    });
  });
});

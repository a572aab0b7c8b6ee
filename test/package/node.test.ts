/** The installed package as Node programs load it: by `require`, under Jest with jsdom, and on a thread. */
import { cpSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, inject, it } from "vitest";
import { checkout, run, runTool, sample } from "./tools.js";

const folder = join(inject("project"), "node");

beforeAll(() => {
  cpSync(new URL("./node", import.meta.url), folder, { recursive: true });
  cpSync(sample.file, join(folder, "model.lp"));
});

it("solves under Jest with jsdom, by require", async () => {
  const config = {
    rootDir: folder,
    testMatch: ["**/*.jest.cjs"],
    testEnvironment: join(checkout, "node_modules/jest-environment-jsdom"),
    testTimeout: 100_000,
  };
  const args = ["--config", JSON.stringify(config), "--json", "--runInBand", "--no-watchman"];
  const report = JSON.parse(await runTool("jest/bin/jest.js", args, folder));
  expect(report).toMatchObject({ success: true, numPassedTests: 4 });
});

it("solves through dikin/worker, and lets the process end though threads are left", async () => {
  expect(await run(process.execPath, ["threads.js"], folder)).toBe(`${sample.objective}\n`.repeat(4));
});

it("has one DikinError for import, require and the worker", async () => {
  expect(JSON.parse(await run(process.execPath, ["errors.js"], folder))).toEqual({
    twoClasses: true,
    recognised: [true, true, true, true, true, true],
    others: [false, false, false, true],
  });
});

it("solves with neither setImmediate nor MessageChannel, as on an edge runtime", async () => {
  expect(await run(process.execPath, ["edge.js"], folder)).toBe("optimal\n");
});

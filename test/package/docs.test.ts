/**
 * Runs every ```js block of the manual as a module of an app that has the package installed.
 * A comment `// → text` must appear in what the block logs. A block whose first line is `// name.js` is a
 * file for other blocks to load. The files model.lp, model.mps and model.mps.gz are there to be read.
 */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { afterAll, beforeAll, describe, expect, inject, it, onTestFinished } from "vitest";
import { readModel, writeModel } from "../../src/index.js";
import { launchBrowser, serve, watchErrors } from "../support/browser.js";
import { checkout, run, sample } from "./tools.js";

const NEEDS_BROWSER = /dikin\/(worker|kernels)|\b(navigator|document|Worker)\b|\bfetch\(|"gpu"/;

const folder = join(inject("project"), "manual");
const pages = [
  ...readdirSync(checkout),
  ...readdirSync(join(checkout, "docs")).map((name) => `docs/${name}`),
];
const blocks = pages
  .filter((page) => page.endsWith(".md"))
  .flatMap((page) => {
    const text = readFileSync(join(checkout, page), "utf8");
    return [...text.matchAll(/^ *```(?:js|javascript)\r?\n([^]*?)^ *```/gm)].map(({ 1: code, index }) => {
      const place = `${page}:${text.slice(0, index).split("\n").length}`;
      const helper = /^\/\/ ([\w.-]+\.js)\s*\n/.exec(code)?.[1];
      return { place, code, helper, file: helper ?? `${place.replace(/\W/g, "-")}.js` };
    });
  });
const programs = blocks.filter(({ helper }) => !helper);
const inBrowser = programs.filter(({ code }) => NEEDS_BROWSER.test(code));
const inNode = programs.filter((block) => !inBrowser.includes(block));

function missingOutput(code, output) {
  const squeeze = (text) => text.replace(/\s+/g, " ").trim();
  const promised = [...code.matchAll(/\/\/ → (.*)/g)].map((match) => squeeze(match[1]));
  return promised
    .filter((text) => !squeeze(output).includes(text))
    .map((text) => `"${text}" is not in: ${output}`);
}

beforeAll(async () => {
  mkdirSync(folder);
  const lp = readFileSync(sample.file, "utf8");
  const mps = writeModel(await readModel(lp), { format: "mps" });
  mkdirSync(join(folder, "public"));
  for (const [name, data] of Object.entries({
    "model.lp": lp,
    "model.mps": mps,
    "model.mps.gz": gzipSync(mps),
  })) {
    for (const place of [folder, join(folder, "public")]) writeFileSync(join(place, name), data);
  }
  for (const { file, code } of blocks) writeFileSync(join(folder, file), code);
});

describe("a sample in Node", () => {
  it.each(inNode)("runs: $place", async ({ file, code }) => {
    expect(missingOutput(code, await run(process.execPath, [file], folder))).toEqual([]);
  });
});

describe("a sample in Chromium", () => {
  let browser;
  let site;
  beforeAll(async () => {
    const input = inBrowser.map(({ file }) => {
      const script = `globalThis.finished = import("./${file}").then(() => {});`;
      writeFileSync(
        join(folder, `${file}.html`),
        `<!doctype html><body><script type="module">${script}</script>`,
      );
      return join(folder, `${file}.html`);
    });
    await build({
      root: folder,
      configFile: false,
      logLevel: "error",
      build: { minify: false, rollupOptions: { input } },
    });
    [browser, site] = await Promise.all([launchBrowser(), serve(join(folder, "dist"))]);
  });
  afterAll(() => Promise.all([browser?.close(), site?.close()]));

  it.each(inBrowser)("runs: $place", async ({ file, code }) => {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    const errors = watchErrors(page);
    let output = "";
    page.on("console", (message) => (output += `${message.text()}\n`));
    await page.goto(`${site.url}${file}.html`, { timeout: 0 });
    await page.evaluate("finished");
    expect([...errors, ...missingOutput(code, output)]).toEqual([]);
  });
});

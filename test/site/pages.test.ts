/** Every page of the built site, through its main action. One file, so that the site is built once. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "puppeteer";
import { describe, expect, it } from "vitest";
import { spiral } from "../../examples/embed/transport.js";
import { testCrowd } from "../batch/crowd-page.js";
import { testManual } from "./manual.js";
import { testPlayground } from "./playground.js";
import { testSharing } from "./sharing.js";
import {
  downloadFrom,
  lookAt,
  namesIn,
  numberIn,
  poll,
  settledStatus,
  textOf,
  useBrowser,
  useBuiltSite,
} from "./support.js";

const site = useBuiltSite();

async function runComparison(page: Page) {
  await page.waitForSelector("#run:enabled");
  await page.select("#families", "transport");
  await page.select("#largest", "1000");
  await page.select("#limit", "120");
  await page.click("#run");
  const status = await settledStatus(page);
  const report = JSON.parse(await downloadFrom(page, "#export", join(site.folder, "gpu-against-cpu.json")));
  return { status, report };
}

async function exploreMethod(page: Page): Promise<void> {
  expect(await settledStatus(page)).toMatch(/^Optimal in \d+ iterations/);
  const first = await lookAt(page, "#stage");
  expect(first.coloured).toBeGreaterThan(3000);
  await page.focus("#stage");
  await page.keyboard.press("ArrowLeft");
  const turned = await lookAt(page, "#stage");
  await page.keyboard.press("ArrowLeft");
  expect((await lookAt(page, "#stage")).digest).not.toBe(turned.digest);

  // Straight up, the optimum is the top face, z = 4.
  await page.focus("#up");
  await page.keyboard.press("End");
  await poll(() => textOf(page, "#objective")).toContain("1.00 z");
  for (const rule of ["primal-dual", "long-step", "dikin"]) {
    await page.click(`#rule [value=${rule}]`);
    expect(await settledStatus(page)).toMatch(/^Optimal/);
    await page.focus("#step");
    await page.keyboard.press("End");
    expect(numberIn(await textOf(page, "#facts dd"))).toBeCloseTo(4, 1);
  }
  await page.keyboard.press("Home");
  expect(await textOf(page, "#facts")).toContain("1.10, 1.60, 0.90");
}

describe("with WebGPU", () => {
  const open = useBrowser(site, "software");

  describe("the crowd", () => testCrowd(open, true));

  it("the playground solves its sample on load, and again on the GPU", async () => {
    const page = await open("");
    const status = await settledStatus(page);
    expect(status).toMatch(/^Optimal Objective/);
    await poll(() => namesIn(page)).toContain("chairs");
    expect(await textOf(page, "#size")).toBe("5 rows, 6 columns, 20 nonzeros");
    expect((await lookAt(page, "#sparsity")).coloured).toBeGreaterThan(1000);
    expect((await lookAt(page, "#convergence canvas")).coloured).toBeGreaterThan(300);

    await page.select("#backend", "gpu");
    await page.click("#solve");
    expect(numberIn(await settledStatus(page))).toBeCloseTo(numberIn(status), 3);
    expect(await textOf(page, "#backend-reason")).toMatch(/The GPU solved [1-9]/);
  });

  it("the comparison times both back ends, finds that they agree and warns of software", async () => {
    const page = await open("compare.html");
    const { status, report } = await runComparison(page);
    expect(status).toContain("agree on 2 of the 2");
    expect(await textOf(page, "#adapter")).toMatch(/swiftshader/i);
    expect(await textOf(page, "#notice")).toContain("software");
    expect(report.adapter.software).toBe(true);
    for (const { cpu, gpu } of report.families[0].samples) {
      expect(gpu.objective / cpu.objective).toBeCloseTo(1, 4);
      for (const task of ["solve", "form", "matvec", "cg"]) {
        expect(Math.min(cpu.seconds[task], gpu.seconds[task]), task).toBeGreaterThan(0);
      }
      // A factor is timed as a difference, which noise can bring to zero at this size.
      expect(cpu.seconds.factor + gpu.seconds.factor).toBeGreaterThanOrEqual(0);
    }
    expect((await lookAt(page, "#cg-chart canvas")).coloured).toBeGreaterThan(100);
  });

  it("the comparison sets a heavy model's projection beside its times, and copies both, by keyboard", async () => {
    const page = await open("compare.html");
    await page.waitForSelector("#heavy-run:enabled");
    await page.select("#heavy-rows", "200");
    await page.focus("#heavy-run");
    await page.keyboard.press("Enter");
    await poll(() => textOf(page, "#heavy-outcome")).toContain("The answers agree");
    await page.focus("#copy");
    await page.keyboard.press("Enter");
    const post = await textOf(page, "#post");
    expect(post).toMatch(/^- Adapter: .*\(software\)$/m);
    expect(post).toContain("| Part | Measured here | Projected |\n| --- | --: | --: |");
    expect(post).toMatch(/^\| Whole solve on the GPU \| [\d.]+ m?s \| [\d.]+ m?s \|$/m);
    expect(post).toMatch(/^\| Dispatches \| – \| [\d.]+ ms \|$/m);
  });

  it("the comparison times a batch on both processors, and finds that they agree", async () => {
    const page = await open("compare.html");
    await page.waitForSelector("#batch-run");
    await page.click("#batch-run");
    await poll(() => textOf(page, "#batch-outcome")).toContain("1,000 problems of 2 variables");
    const rows = await page.$$eval("#batch-times tbody tr", (all) =>
      all.map((row) => [...row.cells].map((cell) => cell.textContent)),
    );
    expect(rows.map(([call]) => call)).toEqual(["solve, CPU", "solve, GPU", "encode, GPU"]);
    for (const [call, , , proved, agreeing] of rows) {
      expect(Number(proved.replace(",", "")), call).toBeGreaterThanOrEqual(980);
      expect(agreeing, call).toBe(proved);
    }
  });

  it("the method page draws, rotates, steps and turns the objective", async () => {
    const page = await open("method.html");
    await exploreMethod(page);
    expect(await page.$eval("canvas", (canvas) => canvas.getContext("webgpu") !== null)).toBe(true);
  });

  it("the embedding example solves again on its device when a point is dragged", async () => {
    const page = await open("embed.html");
    const before = await settledStatus(page);
    expect(before).toContain("optimal on the GPU");
    const { x, y, width } = (await (await page.$("#map"))!.boundingBox())!;
    const [depot] = spiral(6, 0.28);
    await page.mouse.move(x + depot[0] * width, y + depot[1] * width);
    await page.mouse.down();
    await page.mouse.move(x + 20, y + 20);
    await page.mouse.up();
    await poll(async () => numberIn(await settledStatus(page))).toBeGreaterThan(numberIn(before) + 0.5);
    expect(await settledStatus(page)).toContain("optimal on the GPU");
    expect((await lookAt(page, "#map")).coloured).toBeGreaterThan(3000);
    expect(await textOf(page, "#code")).toContain("createSolver(");
  });
});

describe("without WebGPU", () => {
  const open = useBrowser(site, "none");

  describe("the playground", () => testPlayground(site, open));
  describe("keeping and sharing", () => testSharing(site, open));
  describe("the manual", () => testManual(site, open));
  describe("the crowd", () => testCrowd(open, false));

  it("the comparison measures the CPU alone", async () => {
    const page = await open("compare.html");
    const { status, report } = await runComparison(page);
    expect(status).toMatch(/^Done/);
    expect(await textOf(page, "#notice")).toContain("WebGPU is unavailable");
    expect(report.adapter).toBeNull();
    expect(report.families[0].samples[1].cpu.status).toBe("optimal");
  });

  it("the method page works on a 2D canvas", async () => {
    const page = await open("method.html");
    await exploreMethod(page);
    expect(await textOf(page, "#notice")).toContain("WebGPU is unavailable");
  });

  it("the embedding example works by keyboard, on the CPU", async () => {
    const page = await open("embed.html");
    const before = await settledStatus(page);
    expect(before).toContain("optimal on the CPU");
    await page.focus("#map");
    for (const key of ["Space", "ArrowUp", "ArrowUp"] as const) await page.keyboard.press(key);
    await poll(async () => numberIn(await settledStatus(page))).not.toBe(numberIn(before));
  });

  const pages = readdirSync(new URL("../../examples", import.meta.url)).filter((file) =>
    file.endsWith(".html"),
  );

  it.each([...pages, "manual/api.html"])(
    "%s fits a phone's width, and Tab reaches all its controls",
    async (file) => {
      const page = await open(file, 360);
      if (pages.includes(file)) await settledStatus(page);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
      const controls = await page.evaluateHandle(() => {
        const all = document.querySelectorAll(
          "a, button, select, textarea, summary, input, [role=application]",
        );
        const wanted = [...all].filter(
          (one) => one.checkVisibility() && !one.matches(":disabled, [type=radio]:not(:checked)"),
        );
        const unvisited = new Set(wanted);
        addEventListener("focusin", ({ target }) => unvisited.delete(target));
        return unvisited;
      });
      const left = () => controls.evaluate((set) => [...set].map((one) => one.outerHTML));
      for (let presses = 2 * (await left()).length + 30; presses > 0 && (await left()).length > 0; presses--)
        await page.keyboard.press("Tab");
      expect(await left()).toEqual([]);
    },
  );
});

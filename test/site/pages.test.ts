/** Every page of the built site, through its main action. One file, so that the site is built once. */
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { ElementHandle, Page } from "puppeteer";
import { describe, expect, it } from "vitest";
import { spiral } from "../../examples/embed/transport.js";
import {
  downloadFrom,
  lookAt,
  PATIENCE,
  rowsOf,
  settledStatus,
  textOf,
  useBrowser,
  useBuiltSite,
} from "./support.js";

const site = useBuiltSite();

/** The best corner is x = 4, y = 0, worth 12. Row a is tight with a dual of 3. */
const SMALL_LP = "Maximize\n 3 x + 2 y\nSubject To\n a: x + y <= 4\n b: x + 3 y <= 9\nEnd\n";

const HTML_NAME = "<img/src=x/onerror=document.title=1>";
const HOSTILE_MPS = `NAME names
ROWS
 N cost
 G <b>row</b>
COLUMNS
 ${HTML_NAME} cost 1 <b>row</b> 1
 =1+1 cost 2 <b>row</b> 1
RHS
 rhs <b>row</b> 5
ENDATA
`;

const poll = <T>(read: () => Promise<T>) => expect.poll(read, PATIENCE);
const namesIn = async (page: Page) => (await rowsOf(page, "#values")).map(([name]) => name);
const numberIn = (text: string) => Number(/-?\d[\d.]*/.exec(text)![0]);

async function typeModel(page: Page, text: string): Promise<string> {
  await page.select("#sample", "own");
  await page.type("#text", text);
  await page.keyboard.down("Control");
  await page.keyboard.press("Enter");
  await page.keyboard.up("Control");
  return settledStatus(page);
}

async function pickFile(page: Page, name: string, contents: string | Buffer): Promise<string> {
  await writeFile(join(site.folder, name), contents);
  await ((await page.$("#file")) as ElementHandle<HTMLInputElement>).uploadFile(join(site.folder, name));
  await poll(() => textOf(page, "#file-name")).toBe(name);
  return settledStatus(page);
}

async function generate(page: Page, variables: number): Promise<void> {
  await page.click("#source [value=generate]");
  await page.select("#variables", String(variables));
  await page.click("#solve");
}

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

  async function openPlayground(): Promise<Page> {
    const page = await open("");
    expect(await settledStatus(page)).toMatch(/^Optimal/);
    return page;
  }

  it("the playground says why, and solves a typed model on the CPU", async () => {
    const page = await openPlayground();
    await poll(() => textOf(page, "#adapter")).toMatch(/WebGPU is unavailable: .+ CPU/);
    expect(await page.$("#gpu-option:disabled")).not.toBeNull();
    expect(await typeModel(page, SMALL_LP)).toBe("Optimal Objective 12");
    await poll(() => rowsOf(page, "#values")).toEqual([
      ["x", "4", "0", "0", "∞"],
      ["y", "0", "-1", "0", "∞"],
    ]);
    await page.click("#view [value=constraints]");
    await poll(async () => (await rowsOf(page, "#values"))[0]).toEqual(["a", "4", "3", "-∞", "4"]);
  });

  it("each sample ends as its title says, and an infeasible one lists its conflict", async () => {
    const page = await openPlayground();
    const expected = {
      portfolio: "Optimal",
      diet: "Optimal",
      arbitrage: "Unbounded",
      overbooked: "Infeasible",
    };
    for (const [sample, status] of Object.entries(expected)) {
      await page.select("#sample", sample);
      expect(await settledStatus(page), sample).toMatch(new RegExp(`^${status}`));
    }
    await poll(async () => (await namesIn(page)).sort()).toEqual([
      "bern",
      "oslo",
      "plant_a",
      "plant_b",
      "riga",
    ]);
  });

  it("a read error points at its line, in the editor and in a file", async () => {
    const page = await openPlayground();
    const broken = SMALL_LP.replace("<= 9", "<= <= 9");
    expect(await typeModel(page, broken)).toContain("Line 5");
    expect(await page.$eval("textarea", (area) => area.selectionStart)).toBe(broken.indexOf(" b:"));
    expect(await page.$eval("#fault", (mark) => mark.checkVisibility())).toBe(true);
    expect(await pickFile(page, "broken.lp", `\n${broken}`)).toMatch(/Line 6[^]*<= <= 9/);
  });

  it("names that hold HTML or a formula stay text, on the page and in downloads", async () => {
    const page = await openPlayground();
    expect(await pickFile(page, "<i>.mps.gz", gzipSync(HOSTILE_MPS))).toBe("Optimal Objective 5");
    await poll(() => namesIn(page)).toEqual([HTML_NAME, "=1+1"]);
    expect(await page.$("main :is(img, b, i)")).toBeNull();

    const csv = await downloadFrom(page, "#download-csv", join(site.folder, "solution.csv"));
    expect(csv.split("\r\n").slice(1, 4)).toEqual([
      `variable,${HTML_NAME},5,0`,
      "variable,'=1+1,0,1",
      "constraint,<b>row</b>,5,1",
    ]);
    const json = JSON.parse(await downloadFrom(page, "#download-json", join(site.folder, "solution.json")));
    expect(json).toMatchObject({
      status: "optimal",
      variables: [{ name: HTML_NAME, value: 5 }, { reducedCost: 1 }],
    });

    expect(await pickFile(page, "bad.mps", HOSTILE_MPS.replace("cost 1", "cost one"))).toContain(HTML_NAME);
    expect(await page.$("main :is(img, b, i)")).toBeNull();
  });

  it("a dropped file is solved", async () => {
    const page = await openPlayground();
    await page.evaluate((text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], "dropped.lp"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, SMALL_LP);
    expect(await settledStatus(page)).toBe("Optimal Objective 12");
  });

  it("a million variables can be stopped, and their last iterate searched", async () => {
    const page = await openPlayground();
    await page.select("#method", "dikin");
    await generate(page, 1_000_000);
    await poll(() => textOf(page, "#facts")).toContain("Iterations");
    await page.click("#stop");
    expect(await settledStatus(page)).toMatch(/^Stopped Nothing is proved/);
    await poll(() => textOf(page, "#range")).toBe("1 to 12 of 1,000,000");
    await page.click("#next");
    await poll(async () => (await namesIn(page))[0]).toBe("x12");
    await page.type("#search", "X999999");
    await poll(() => namesIn(page)).toEqual(["x999999"]);
  });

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

  it.each(["index", "compare", "method", "embed"])("%s.html fits a phone's width", async (name) => {
    const page = await open(`${name}.html`, 360);
    await settledStatus(page);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  });
});

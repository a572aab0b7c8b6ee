/** The playground's tests, which pages.test.ts runs on its build. */
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Page } from "puppeteer";
import { expect, it } from "vitest";
import {
  downloadFrom,
  namesIn,
  pickFile,
  poll,
  rowsOf,
  settledStatus,
  SMALL_LP,
  textOf,
  typeModel,
} from "./support.js";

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

const markedLines = (page: Page) =>
  page.$$eval("#marks div", (bars) =>
    bars.filter((bar) => bar.checkVisibility()).map((bar) => Number(bar.dataset.line)),
  );

async function generate(page: Page, variables: number): Promise<void> {
  await page.click("#source [value=generate]");
  await page.select("#variables", String(variables));
  await page.click("#solve");
}

export function testPlayground(site, open) {
  async function openPlayground(): Promise<Page> {
    const page = await open("");
    expect(await settledStatus(page)).toMatch(/^Optimal/);
    return page;
  }

  it("says why it has no GPU, and solves a typed model on the CPU", async () => {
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

  it("marks the lines that clash, until the next edit", async () => {
    const page = await openPlayground();
    const text =
      "min\n x\nst\n idle: x - z <= 9\n need: x\n + y >= 5\n cap: x <= 1\nbounds\n z <= 8\n y <= 2\nend";
    expect(await typeModel(page, text)).toContain(
      "2 constraints and 1 bound, on lines 5–7, 10, cannot all hold",
    );
    expect(await markedLines(page)).toEqual([5, 6, 7, 10]);
    expect(await namesIn(page)).toEqual(["need", "cap", "y (upper bound)"]);
    await page.type("#text", " ");
    expect(await markedLines(page)).toEqual([]);
    expect(await typeModel(page, "min\n x\nbounds\n x <= -1\nend")).toContain("2 bounds, on line 4,");
  });

  it.each(["primal-dual", "dikin", ""])(
    "shows the ranges of an optimum, by the method %j",
    async (method) => {
      const page = await openPlayground();
      await page.select("#method", method);
      expect(await typeModel(page, SMALL_LP)).toBe("Optimal Objective 12");
      await page.click("#view [value=costRanges]");
      await poll(() => rowsOf(page, "#values")).toEqual([
        ["x", "3", "2", "∞"],
        ["y", "2", "-∞", "3"],
      ]);
      await page.click("#view [value=boundRanges]");
      await poll(() => rowsOf(page, "#values")).toEqual([
        ["a", "4", "0", "9", "3"],
        ["b", "9", "4", "∞", "0"],
      ]);
      expect(await downloadFrom(page, "#download-csv", join(site.folder, "solution.csv"))).toContain(
        "\nbound range,a,4,3,0,9\r",
      );
    },
  );

  it("a read error points at its line, in the editor and in a file", async () => {
    const page = await openPlayground();
    const broken = SMALL_LP.replace("<= 9", "<= <= 9");
    expect(await typeModel(page, broken)).toContain("Line 5");
    expect(await page.$eval("textarea", (area) => area.selectionStart)).toBe(broken.indexOf(" b:"));
    expect(await markedLines(page)).toEqual([5]);
    expect(await pickFile(site, page, "broken.lp", `\n${broken}`)).toMatch(/Line 6[^]*<= <= 9/);
  });

  it("names that hold HTML or a formula stay text, on the page and in downloads", async () => {
    const page = await openPlayground();
    expect(await pickFile(site, page, "<i>.mps.gz", gzipSync(HOSTILE_MPS))).toBe("Optimal Objective 5");
    await poll(() => namesIn(page)).toEqual([HTML_NAME, "=1+1"]);
    expect(await page.$("main :is(img, b, i)")).toBeNull();

    const csv = await downloadFrom(page, "#download-csv", join(site.folder, "solution.csv"));
    expect(csv.split("\r\n").slice(1, 5)).toEqual([
      "status,optimal,5,,,",
      `variable,${HTML_NAME},5,0,,`,
      "variable,'=1+1,0,1,,",
      "constraint,<b>row</b>,5,1,,",
    ]);
    const json = JSON.parse(await downloadFrom(page, "#download-json", join(site.folder, "solution.json")));
    expect(json).toMatchObject({
      status: "optimal",
      variables: [{ name: HTML_NAME, value: 5 }, { reducedCost: 1 }],
    });

    expect(await pickFile(site, page, "bad.mps", HOSTILE_MPS.replace("cost 1", "cost one"))).toContain(
      HTML_NAME,
    );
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

  it("says on a phone's first screen what this is and how to install it", async () => {
    const page = await open("", 360);
    expect(await textOf(page, ".hero")).toMatch(/linear and quadratic[^]*solver[^]*npm install \S/);
    expect(await page.$eval("#install", (code) => code.getBoundingClientRect().bottom)).toBeLessThan(560);
  });

  it("the model in its help is one that solves", async () => {
    const page = await openPlayground();
    expect(await typeModel(page, await textOf(page, "#help pre"))).toBe("Optimal Objective 33");
  });

  it("obeys the tolerance and the time limit, and offers no objective without an optimum", async () => {
    const page = await openPlayground();
    await page.select("#sample", "portfolio");
    const iterations = async () => (
      await page.click("#solve"),
      await settledStatus(page),
      Number(await textOf(page, "#facts dd"))
    );
    const usual = await iterations();
    await page.type("#tolerance", "0.1");
    expect(await iterations()).toBeLessThan(usual);
    await page.type("#time-limit", "0\n");
    expect(await settledStatus(page)).toMatch(/^Time limit/);
    expect(await downloadFrom(page, "#download-csv", join(site.folder, "solution.csv"))).toContain(
      "\nstatus,time-limit,,",
    );
  });
}

/** The playground's reload, link and downloads, which pages.test.ts runs on its build. */
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { read } from "../formats/helpers.js";
import {
  downloadFrom,
  namesIn,
  pickFile,
  poll,
  settledStatus,
  SMALL_LP,
  textOf,
  typeModel,
} from "./support.js";

const valueOf = (page, selector) => page.$eval(selector, (field) => field.value);
const linkTo = (contents) => `#model=${gzipSync(JSON.stringify(contents)).toString("base64url")}`;
const reload = async (page) => (await page.reload(), settledStatus(page));

export function testSharing(site, open) {
  async function withModel(text) {
    const page = await open("");
    await settledStatus(page);
    await typeModel(page, text);
    return page;
  }

  it("a reload keeps the model, the settings and a file", async () => {
    const page = await withModel(SMALL_LP);
    await page.type("#tolerance", "1e-6");
    expect(await reload(page)).toBe("Optimal Objective 12");
    expect([await valueOf(page, "#text"), await valueOf(page, "#tolerance")]).toEqual([SMALL_LP, "1e-6"]);

    const other = SMALL_LP.replace("<= 4", "<= 5");
    await pickFile(site, page, "plan.lp.gz", gzipSync(other));
    expect(await reload(page)).toBe("Optimal Objective 15");
    await page.click("#edit-file");
    expect(await valueOf(page, "#text")).toBe(other);
  });

  it("an edit of a sample does not lose the visitor's model", async () => {
    const page = await withModel(SMALL_LP);
    await page.select("#sample", "diet");
    await page.type("#text", " ");
    await reload(page);
    await page.select("#sample", "earlier");
    expect(await valueOf(page, "#text")).toBe(SMALL_LP);
  });

  it("storage that is damaged is ignored, and storage that is full is reported", async () => {
    const page = await withModel(SMALL_LP);
    for (const stored of [
      "{",
      "null",
      '{"fields":{"sample":"constructor","method":"x","kind":"file"},"texts":{"own":1}}',
    ]) {
      await page.evaluate((text) => localStorage.setItem("dikin-playground", text), stored);
      expect(await reload(page)).toMatch(/^Optimal Objective 9533/);
    }
    await page.evaluate(() => {
      Storage.prototype.setItem = () => {
        throw new DOMException("", "QuotaExceededError");
      };
    });
    await page.type("#text", " ");
    expect(await textOf(page, "#share-note")).toContain("will not keep");
  });

  it("a link carries the model and the settings, and spares the visitor's own", async () => {
    const text = `\\ Größe 😀\n${SMALL_LP}`;
    const page = await withModel(text);
    await page.select("#method", "long-step");
    await page.click("#share");
    await poll(() => textOf(page, "#share-note")).toContain("holds the whole model");
    const link = await valueOf(page, "#link");
    expect(link).toBe(page.url());

    await page.select("#method", "primal-dual");
    await typeModel(page, "min\n x\nend");
    expect(await page.evaluate(() => location.hash)).toBe("");
    const other = await open(link.slice(site.url.length));
    expect(await settledStatus(other)).toBe("Optimal Objective 12");
    expect([await valueOf(other, "#text"), await valueOf(other, "#method")]).toEqual([text, "long-step"]);
    await other.select("#sample", "own");
    expect(await valueOf(other, "#text")).toBe("min\n x\nend");
  });

  it("what a link holds stays text, and starts no generator", async () => {
    const markup = "</textarea><img/src=x/onerror=document.title=1>";
    const fields = { method: markup, tolerance: "7", backend: "gpu", status: markup };
    const page = await open(linkTo({ text: `ROWS\n N c\nCOLUMNS\n ${markup} c 1\nENDATA`, fields }));
    expect(await settledStatus(page)).toBe("Optimal Objective 0");
    expect(await namesIn(page)).toEqual([markup]);
    await page.goto(site.url + linkTo({ text: markup, fields }));
    await poll(() => settledStatus(page)).toContain(markup);
    expect(await page.$("main img")).toBeNull();
    await page.goto(site.url + linkTo({ fields: { variables: "1000000" } }));
    await poll(() => settledStatus(page)).toMatch(/^Ready/);
    expect(await valueOf(page, "#variables")).toBe("1000000");
  });

  it("a link that is damaged or too large gets a message, and the model stays", async () => {
    const good = linkTo({ text: SMALL_LP, fields: {} });
    const page = await withModel(SMALL_LP);
    for (const [link, cause] of [
      [good.slice(0, -9), "damaged"],
      [`#model=${"A".repeat(40_000)}`, "too large"],
      [good.slice(0, 40) + good.slice(40).toUpperCase(), "damaged"],
      [linkTo({ text: " ".repeat(5e6), fields: {} }), "too large"],
      ["#model=%%<b>", "damaged"],
      [linkTo({ text: 1, fields: {} }), "damaged"],
      [linkTo(null), "damaged"],
    ]) {
      await page.$eval("#status", (status) => status.replaceChildren());
      await page.goto(site.url + link);
      expect(await settledStatus(page)).toMatch(`Cannot open the link The link is ${cause}`);
    }
    expect(await reload(page)).toContain("damaged");
    expect(await valueOf(page, "#text")).toBe(SMALL_LP);
  });

  it("a model too large for a link gets a message", async () => {
    const page = await withModel(`\\ ${randomBytes(30_000).toString("base64")}\n${SMALL_LP}`);
    await page.click("#share");
    await poll(() => textOf(page, "#share-note")).toContain("too large for a link");
    expect(await page.evaluate(() => location.hash)).toBe("");
  });

  it("the model downloads as it was typed, and in the other format", async () => {
    const text = `\\ a note\n${SMALL_LP}`;
    const page = await withModel(text);
    expect(await downloadFrom(page, "#download-lp", join(site.folder, "model.lp"))).toBe(text);
    const mps = await downloadFrom(page, "#download-mps", join(site.folder, "model.mps"));
    expect(mps).toContain("ENDATA");
    expect(await read(mps)).toEqual(await read(text));
  });
}

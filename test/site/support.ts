/** The built site, served from a sub-folder as a static host might, and pages that fail on any error. */
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { Browser, ElementHandle, Page } from "puppeteer";
import { afterAll, afterEach, beforeAll, expect, vi } from "vitest";
import { launchBrowser, serve, watchErrors, type Adapter, type Site } from "../support/browser.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** A limit against a hang: a software GPU on a busy machine is slow. */
export const PATIENCE = { timeout: 100_000, interval: 50 };

export interface BuiltSite {
  url: string;
  /** For files that a test uploads or downloads. */
  folder: string;
}

export function useBuiltSite(): BuiltSite {
  const built = { url: "", folder: "" };
  let server: Site;
  beforeAll(async () => {
    built.folder = await mkdtemp(join(tmpdir(), "dikin-site-"));
    const outDir = join(built.folder, "some", "folder");
    const command = [
      "node_modules/vite/bin/vite.js",
      "build",
      "--config",
      "examples/vite.config.ts",
      "--outDir",
      outDir,
    ];
    await promisify(execFile)(process.execPath, command, {
      cwd: ROOT,
      env: { ...process.env, NODE_ENV: "production" },
    });
    server = await serve(built.folder);
    built.url = `${server.url}some/folder/`;
  });
  afterAll(async () => {
    await server?.close();
    await rm(built.folder, { recursive: true, force: true });
  });
  return built;
}

/** Returns a function that opens a page. After each test, its pages must have had no error and no foreign request. */
export function useBrowser(
  site: BuiltSite,
  adapter: Adapter,
): (file: string, width?: number) => Promise<Page> {
  let browser: Browser;
  const opened: { page: Page; faults: string[] }[] = [];
  beforeAll(async () => {
    browser = await launchBrowser(adapter);
    const session = await browser.target().createCDPSession();
    await session.send("Browser.setDownloadBehavior", { behavior: "allow", downloadPath: site.folder });
  });
  afterAll(() => browser?.close());
  afterEach(async () => {
    const pages = opened.splice(0);
    for (const { page } of pages) {
      await page.evaluate(() => localStorage.clear());
      await page.close();
    }
    expect(pages.flatMap(({ faults }) => faults)).toEqual([]);
  });
  return async (file, width = 1200) => {
    const page = await browser.newPage();
    const faults = watchErrors(page);
    opened.push({ page, faults });
    page.on("request", (request) => {
      const url = request.url();
      if (!url.startsWith(site.url) && !/^(blob|data):/.test(url)) faults.push(`Requested ${url}`);
    });
    await page.setViewport({ width, height: 800 });
    await page.goto(site.url + file);
    return page;
  };
}

export const textOf = (page: Page, selector: string) => page.$eval(selector, (found) => found.textContent!);

export const rowsOf = (page: Page, table: string) =>
  page.$$eval(`${table} tbody tr`, (rows) =>
    rows.filter((row) => row.checkVisibility()).map((row) => [...row.cells].map((cell) => cell.textContent!)),
  );

export const poll = <T>(read: () => Promise<T>) => expect.poll(read, PATIENCE);
export const namesIn = async (page: Page) => (await rowsOf(page, "#values")).map(([name]) => name);
export const numberIn = (text: string) => Number(/-?\d[\d.]*/.exec(text)![0]);

/** The status, once it is no longer one of those that end in an ellipsis. */
export async function settledStatus(page: Page): Promise<string> {
  let status = "";
  await vi.waitUntil(
    async () => (status = (await textOf(page, "[role=status]")).trim()) && !status.endsWith("…"),
    PATIENCE,
  );
  return status;
}

/** The best corner is x = 4, y = 0, worth 12. Row a is tight with a dual of 3. */
export const SMALL_LP = "Maximize\n 3 x + 2 y\nSubject To\n a: x + y <= 4\n b: x + 3 y <= 9\nEnd\n";

export async function typeModel(page: Page, text: string): Promise<string> {
  await page.select("#sample", "own");
  await page.$eval("textarea", (area) => (area.focus(), area.select()));
  await page.keyboard.sendCharacter(text);
  await page.keyboard.down("Control");
  await page.keyboard.press("Enter");
  await page.keyboard.up("Control");
  return settledStatus(page);
}

export async function pickFile(
  site: BuiltSite,
  page: Page,
  name: string,
  contents: string | Buffer,
): Promise<string> {
  await writeFile(join(site.folder, name), contents);
  await ((await page.$("#file")) as ElementHandle<HTMLInputElement>).uploadFile(join(site.folder, name));
  await poll(() => textOf(page, "#file-name")).toBe(name);
  return settledStatus(page);
}

export async function downloadFrom(page: Page, button: string, path: string): Promise<string> {
  await rm(path, { force: true });
  await page.click(button);
  return vi.waitUntil(() => readFile(path, "utf8").catch(() => ""), PATIENCE);
}

/** The canvas as it is on screen: how many of its pixels are strongly coloured, and a digest of them all. */
export async function lookAt(page: Page, canvas: string): Promise<{ coloured: number; digest: number }> {
  await page.evaluate(
    () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))),
  );
  const png = await (await page.$(canvas))!.screenshot({ encoding: "base64" });
  return page.evaluate(async (base64) => {
    const bitmap = await createImageBitmap(await (await fetch(`data:image/png;base64,${base64}`)).blob());
    const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d", {
      willReadFrequently: true,
    })!;
    context.drawImage(bitmap, 0, 0);
    const { data } = context.getImageData(0, 0, bitmap.width, bitmap.height);
    let [coloured, digest] = [0, 0];
    for (let p = 0; p < data.length; p += 4) {
      if (Math.abs(data[p] - data[p + 2]) > 30) coloured++;
      digest = (Math.imul(digest, 31) + data[p]) | 0;
    }
    return { coloured, digest };
  }, png);
}

/** The crowd page in a browser. test/site/pages.test.ts runs this, so that the site is built once. */
import { expect, it } from "vitest";
import { lookAt, poll, settledStatus, textOf } from "../site/support.js";

export function testCrowd(open, onGpu) {
  it("the crowd walks, pauses by keyboard, and its obstacle follows the arrow keys", async () => {
    const page = await open("crowd.html");
    const solved = async () => Number((await textOf(page, "#facts div:last-child dd")).replaceAll(",", ""));
    expect(await settledStatus(page)).toBe(
      onGpu ? "2,000 programs a frame on the GPU, with no read-back." : "500 programs a frame on the CPU.",
    );
    await page.evaluate(() => {
      globalThis.readBacks = 0;
      if (globalThis.GPUBuffer) GPUBuffer.prototype.mapAsync = () => globalThis.readBacks++;
    });
    // An agent whose program is not solved is grey.
    const first = await lookAt(page, "#crowd");
    expect(first.coloured).toBeGreaterThan(60_000);
    const before = await solved();
    await poll(solved).toBeGreaterThan(before);

    await page.focus("#pause");
    await page.keyboard.press("Enter");
    expect(await textOf(page, "#pause")).toBe("Play");
    await page.focus("#crowd");
    let still = await lookAt(page, "#crowd");
    await poll(async () => still.digest === (still = await lookAt(page, "#crowd")).digest).toBe(true);
    expect(still.digest).not.toBe(first.digest);
    await page.keyboard.press("ArrowLeft");
    await poll(async () => (await lookAt(page, "#crowd")).digest).not.toBe(still.digest);

    await page.select("#count", onGpu ? "500" : "250");
    await poll(() => textOf(page, "#status")).toMatch(onGpu ? /^500 programs/ : /^250 programs/);
    expect(await page.evaluate("readBacks")).toBe(0);
  });
}

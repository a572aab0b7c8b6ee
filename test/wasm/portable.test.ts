/** Portable code does as WebAssembly what it does as TypeScript, or else its build or its tests fail. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test, vi } from "vitest";
import { compileModule } from "../../scripts/wasm/compile.mjs";
import { generate } from "../../scripts/wasm/files.mjs";
import { Arena } from "../../src/wasm/arena.js";
import { Exhausted } from "../../src/wasm/slab.js";

const { compiled } = await import(await generate("test/wasm/fixtures/sample.module.ts", true));

describe("the build refuses", () => {
  const folder = mkdtempSync("node_modules/.portable-");
  afterAll(() => rmSync(folder, { recursive: true }));
  const head = `import type { Int, Real } from "../../src/portable.js"; import type { Budget } from "../../src/budget.js";\n`;

  test.each([
    [
      "a sum of reals that starts as an integer",
      "export function f(x: Float64Array): Real { let sum = 0; sum += x[0]; return sum; }",
      ":2: `sum` is an Int, and is given a Real",
    ],
    [
      "a pause in a recursion",
      `async function g(b: Budget): Promise<void> { await b.pause(); await f(b); }
       export async function f(b: Budget): Promise<void> { await g(b); }`,
      "A recursion cannot pause",
    ],
    [
      "a pause that is not awaited",
      "export async function f(b: Budget): Promise<void> { b.pause(); }",
      "must be awaited",
    ],
    ["state outside an object", "let n = 0; export function f(): Int { return n++; }", "outlive its arena"],
    [
      "a record that the host could change unseen",
      "interface R { n: Int } export function f(r: R): Int { return r.n; }",
      "must be `readonly`",
    ],
    [
      "what AssemblyScript lacks",
      "export function f(x: Int32Array): void {\nx.subarray(1); }",
      /module\.ts\(3,/,
    ],
  ])("%s", async (_, code, message) => {
    writeFileSync(join(folder, "wrong.module.ts"), head + code);
    await expect(compileModule(`${folder}/wrong.module.ts`, true)).rejects.toThrow(message);
  });
});

describe("a checked build throws on", async () => {
  const arena = await Arena.open(compiled, 0);
  const { run } = arena;
  const stale = "is used after";

  test.each([
    ["a product past 2³¹", () => run.product(70_000, 70_000), "4900000000 is not an Int"],
    ["a sum past 2³¹", () => run.total(2 ** 30, 2 ** 30), "2147483648 is not an Int"],
    ["a fraction cast to Int", () => run.half(3), "1.5 is not an Int"],
    ["a read past the end", () => run.read(arena.reals(3), 3), "Index 3 is outside an array of 3"],
    ["a write before the start", () => run.write(arena.copy(new Int32Array(3)), -1), "Index -1 is outside"],
    ["an array after `forget`, though another has its place", run.afterForget, stale],
    ["the old array after `keep`", run.afterKeep, stale],
    ["the old array after `truncate`", run.afterTruncate, stale],
    ["the old array after `extend`", run.afterExtend, stale],
    ["an input after `own`", () => run.afterOwn(arena.reals(1)), stale],
  ])("%s", (_, call, message) => expect(call).toThrow(message));
});

describe("both builds agree on", async () => {
  const arena = await Arena.open(compiled, 0);
  const expectSame = (name, ...args) =>
    expect(arena.run[name](...args)).toEqual(compiled.plain[name](...args));

  test("integers that fit, and hashes that wrap", () => {
    expectSame("product", -46_340, 46_340);
    expectSame("hash", 2 ** 31 - 1, 12_345);
  });

  test("every range of `slice`", () => {
    const array = arena.copy(Float64Array.of(1, 2, 3));
    for (let from = -4; from <= 4; from++)
      for (let to = -4; to <= 4; to++) expectSame("cut", array, from, to);
  });

  test("a record, whatever the order of its fields in an object", () => {
    const bytes = arena.copy(Int8Array.of(-1, 2));
    for (const inner of [undefined, { real: 7, flag: true }])
      expectSame("changed", { last: 3, bytes, inner, int: 5, flag: true, other: false, real: 0.3 });
  });
});

describe("an arena", () => {
  test("keeps an object between calls and across pauses, and hides its fields", async () => {
    const { run } = await Arena.open(compiled, 0);
    const counter = run.createCounter();
    const budget = { due: () => true, pause: vi.fn(async () => {}) };
    await run.countTo(counter, 3, budget);
    expect(await run.countTo(counter, 5, budget)).toBe(5);
    expect(budget.pause).toHaveBeenCalledTimes(5);
    expect(() => counter.count).toThrow("cannot read count");
  });

  test("refuses an array that is not its own, and any after its release", async () => {
    const arena = await Arena.open(compiled, 0);
    const array = arena.reals(2);
    for (const other of [new Float64Array(2), array.subarray(1)])
      expect(() => arena.run.read(other, 0)).toThrow("not of this arena");
    arena.release();
    expect(() => arena.run.read(array, 0)).toThrow("released");
  });

  test("frees a record that is returned, and says when it is full", async () => {
    const arena = await Arena.open(compiled, 0);
    const record = { flag: true, real: 1, other: true, int: 1, bytes: arena.copy(new Int8Array(1)), last: 1 };
    for (let k = 0; k < 2 ** 21; k++) arena.run.changed(record);
    expect(() => arena.reals(2 ** 24)).toThrow(Exhausted);
  });
});

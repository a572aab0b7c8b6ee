import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Budget } from "../../src/budget.js";
import { DikinError } from "../../src/errors.js";
import { LIMITS } from "../../src/formats/limits.js";
import { linesOf } from "../../src/formats/locate.js";
import { parseNumber } from "../../src/formats/number.js";
import { readModel, readWithin } from "../../src/formats/read.js";
import { Text } from "../../src/formats/text.js";
import { writeModel } from "../../src/formats/write.js";
import { checkModel } from "../../src/model/check.js";
import { Random } from "../support/random.js";
import { LP, MPS, read } from "./helpers.js";

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
const KEYWORD = /^ ?[A-Z]+( To|\b)|^[A-Z][a-z]+( To)?$|MAX|'\w+'|free/gm;

const VARIANTS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16 LE": utf16,
  "UTF-16 BE": (text) => utf16(text).swap16(),
  "Windows-1252": (text) => Buffer.from(text.replaceAll("€", "\x80"), "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  tabs: (text) => text.replace(/ +/g, "\t"),
  "no-break spaces": (text) => text.replaceAll(" ", "\u00a0"),
  "blank lines and trailing spaces": (text) => `\n${text.replaceAll("\n", "  \n \n")}`,
  indentation: (text) => text.replace(/^/gm, "  "),
  "no final newline": (text) => text.trimEnd(),
  "a DOS end-of-file mark": (text) => `${text}\x1a`,
  "lower-case keywords": (text) => text.replace(KEYWORD, (word) => word.toLowerCase()),
  "upper-case keywords": (text) => text.replace(KEYWORD, (word) => word.toUpperCase()),
  gzip: (text) => gzipSync(text),
  "gzipped UTF-16": (text) => gzipSync(utf16(text)),
  "an ArrayBuffer": (text) => new TextEncoder().encode(text).buffer,
  "a view into a larger buffer": (text) => new TextEncoder().encode(`junk${text}junk`).subarray(4, -4),
  "a Blob": (text) => new Blob([text]),
};

describe.each([
  ["MPS", MPS],
  ["LP", LP],
])("%s", (_, clean) => {
  test.each(Object.entries(VARIANTS))("with %s reads as the clean file", async (_, save) => {
    expect(await read(save(clean))).toEqual(await read(clean));
  });

  test.each(Object.entries(VARIANTS))(
    "with %s needs none of the globals that jsdom lacks",
    async (_, save) => {
      const text = clean.replaceAll("link", save === VARIANTS["Windows-1252"] ? "link" : "l😀nk");
      const [source, expected] = [save(text), await read(text)];
      for (const name of ["TextEncoder", "TextDecoder", "DecompressionStream", "ReadableStream"])
        vi.stubGlobal(name, undefined);
      onTestFinished(() => vi.unstubAllGlobals());
      expect(await read(source)).toEqual(expected);
    },
  );

  test.each(["\n", "\r\n", "\r"])("counts lines that end in %j", async (end) => {
    const line = clean.split("\n").findIndex((text) => text.includes("80")) + 1;
    await expect(readModel(clean.replace("80", "8,0").replaceAll("\n", end))).rejects.toMatchObject({ line });
  });

  test.each([
    [{ bytes: 100 }, "100 bytes"],
    [{ nonzeros: 4 }, "4 nonzeros"],
    [{ names: 2 }, /2 (rows|columns)/],
  ])("is refused past the limit %j", async (limit, message) => {
    const error = await readWithin(clean, { ...LIMITS, ...limit }).catch((thrown) => thrown);
    expect(error.code).toBe("too-large");
    expect(error.message).toMatch(message);
  });

  test("mutated, gives a valid model or our own error", async () => {
    const random = new Random(7);
    const pieces = clean.match(/\s+|\S+/g);
    const strays = [
      "",
      "\n",
      "\0",
      "\x1b[2J",
      "[",
      "]",
      "*",
      "$",
      ":",
      "-",
      "inf",
      "1e400",
      "1e308",
      "-1e20",
      "NaN",
      "\\",
    ];
    const outcomes = { model: 0, error: 0 };
    for (let trial = 0; trial < 1500; trial++) {
      const mutant = [...pieces];
      for (let edits = 1 + random.int(3); edits > 0; edits--) {
        mutant.splice(random.int(mutant.length), random.int(3), random.pick(random.int(2) ? pieces : strays));
      }
      let bytes = Buffer.from(mutant.join(""));
      if (trial % 5 === 0) bytes[random.int(bytes.length)] = random.int(256);
      if (trial % 7 === 0) bytes = bytes.subarray(0, random.int(bytes.length));
      const outcome = await readModel(bytes).catch((error) => error);
      if (outcome instanceof Error) {
        expect(outcome, bytes.toString()).toBeInstanceOf(DikinError);
        expect(outcome.message).not.toMatch(/[^\P{Cc}\n]/u);
      } else checkModel(outcome, true);
      outcomes[outcome instanceof Error ? "error" : "model"]++;
    }
    expect(Math.min(outcomes.model, outcomes.error)).toBeGreaterThan(50);
  });
});

test("characters that straddle two steps of the decoder are whole", async () => {
  const names = Array.from({ length: 30_000 }, (_, j) => `😀é${j}`);
  const text = `min\n${names.join("\u00a0+ ")}\nend`;
  for (const source of [text, Buffer.from(text), utf16(text)])
    expect((await readModel(source)).colNames.join()).toBe(names.join());
});

test("the event loop has turns in each part of a long read", async () => {
  const terms = Array.from({ length: 40_000 }, (_, j) => `x${j}`).join(" + ");
  const lp = `min\n ${terms}\nst\n ${terms} >= 1\nend`;
  const mps = writeModel(await readModel(lp), { format: "mps" });
  // On this clock every step outlasts its slice, so the turns count the steps.
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => (now += 100));
  const turns = vi.spyOn(Budget.prototype, "pause");
  onTestFinished(() => vi.restoreAllMocks());
  const count = async (source) => (turns.mockClear(), await readModel(source), turns.mock.calls.length);
  expect(await count(Buffer.from(lp))).toBeGreaterThan(35);
  const plain = await count(Buffer.from(mps));
  expect(plain).toBeGreaterThan(100);
  expect(await count(gzipSync(mps))).toBeGreaterThan(plain + 40);
});

test("the lines of rows and bounds can be found", async () => {
  const parts = { rows: [0, 2], colLower: [0, 2], colUpper: [1] };
  expect(await linesOf(LP.replace("x - z", "x\r\n - z"), parts)).toEqual([5, 7, 8, 10, 11]);
  expect(await linesOf(MPS, parts)).toEqual([6, 8, 18, 21, 23, 24]);
});

test.each([
  ["nothing", "", "empty"],
  ["only comments", "* a\n\\ b\n", "empty"],
  ["a file's name", "models/afiro.mps", "contents, not its name"],
  ["a web page", "<!doctype html>", "neither MPS"],
  ["truncated gzip", gzipSync(MPS).subarray(0, 60), "damaged or cut short"],
  ["a zip archive", Buffer.from("PK\x03\x04"), "zip archive"],
  ["UTF-16 with no mark", Buffer.from(LP, "utf16le"), "UTF-16"],
  ["a number", 42, "takes a string"],
  ["undefined", undefined, "takes a string"],
])("%s is refused with its cause", async (_, source, cause) => {
  await expect(readModel(source)).rejects.toMatchObject({
    code: "read",
    message: expect.stringContaining(cause),
  });
});

test("an error on a very long line quotes only the place", async () => {
  const { message } = await readModel(`min\n${"+ x ".repeat(50_000)}+ 1,5 y ${"+ x ".repeat(50_000)}`).catch(
    (e) => e,
  );
  expect(message).toMatch(/….*\+ 1,5 y .*…/);
  expect(message.length).toBeLessThan(200);
});

test("numbers round exactly as the engine's own do", () => {
  const random = new Random(3);
  const wrong = [];
  for (let trial = 0; trial < 20_000; trial++) {
    const value = random.normal() * 10 ** (random.int(80) - 40);
    const token = random.pick([value.toPrecision(1 + random.int(21)), value.toExponential(random.int(20))]);
    if (parseNumber(new Text(Buffer.from(token)), 0, token.length) !== Number(token)) wrong.push(token);
  }
  expect(wrong).toEqual([]);
});

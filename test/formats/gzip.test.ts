import { constants, gunzipSync, gzipSync } from "node:zlib";
import { afterAll, describe, expect, test } from "vitest";
import { DikinError } from "../../src/errors.js";
import { gunzip } from "../../src/formats/gzip/gunzip.js";
import { runAtOnce } from "../../src/steps.js";
import { Random } from "../support/random.js";
import { openRuntime } from "../support/runtime.js";
import { MPS } from "./helpers.js";

const unpack = (bytes) => Buffer.from(runAtOnce(gunzip(bytes, 1 << 30)));
const join = (...parts) => new Uint8Array(Buffer.concat(parts));

/** Noise of a skewed alphabet, runs, and copies from near and far. */
function randomData(random, length) {
  const data = Buffer.alloc(length);
  const skew = random.pick([1, 4, 40]);
  for (let p = 0; p < length;) {
    const distance = 1 + random.int(Math.min(p, 2 ** random.int(16)) || 1);
    const copies = p > 0 && random.int(4) === 0;
    for (const end = Math.min(length, p + 1 + random.int(random.pick([8, 400]))); p < end; p++)
      data[p] = copies ? data[p - distance] : 256 * (random.int(1e6) / 1e6) ** skew;
  }
  return data;
}

test("unpacks what zlib packs, at every level and strategy", () => {
  const random = new Random(5);
  const strategies = ["Z_DEFAULT_STRATEGY", "Z_FIXED", "Z_RLE", "Z_HUFFMAN_ONLY"].map(
    (name) => constants[name],
  );
  for (let trial = 0; trial < 120; trial++) {
    const data = randomData(random, random.pick([0, 1, 50, 3000, 150_000]));
    const options = { level: random.int(10), strategy: random.pick(strategies), memLevel: 1 + random.int(9) };
    expect(unpack(gzipSync(data, options)).equals(data), JSON.stringify(options)).toBe(true);
  }
});

test("skips a header's extra field, name, comment and checksum", () => {
  const packed = gzipSync(MPS);
  packed[3] = 2 | 4 | 8 | 16;
  const fields = Buffer.from("\x03\0a\0bdemo.mps\0note\0??", "latin1");
  expect(unpack(join(packed.subarray(0, 10), fields, packed.subarray(10))).toString()).toBe(MPS);
});

test("every cut and every flipped bit is refused, or is harmless to zlib too", () => {
  const packed = gzipSync(MPS);
  const outcome = (read, bytes) => {
    try {
      return read(bytes).toString();
    } catch (error) {
      return read === gunzipSync || error instanceof DikinError ? "refused" : error;
    }
  };
  for (let size = 2; size < packed.length; size++)
    expect(outcome(unpack, packed.subarray(0, size))).toBe("refused");
  for (let bit = 32; bit < 8 * packed.length; bit++) {
    const flipped = Buffer.from(packed);
    flipped[bit >> 3] ^= 1 << (bit & 7);
    expect([MPS, outcome(gunzipSync, flipped)]).toContain(outcome(unpack, flipped));
  }
});

describe("in Chromium", async () => {
  let opened;
  const columnsOf = async (...args) =>
    (await (opened ??= openRuntime("chromium", new URL("gzip.remote.ts", import.meta.url)))).call(
      "columnsOf",
      ...args,
    );
  afterAll(async () => (await opened)?.close());

  const cut = Buffer.from(MPS).indexOf("€") + 1;
  const [head, tail] = [Buffer.from(MPS).subarray(0, cut), Buffer.from(MPS).subarray(cut)].map((part) =>
    gzipSync(part),
  );

  test.each([
    ["two members", join(head, tail)],
    ["an empty last member, as bgzip writes", join(head, tail, gzipSync(""))],
    ...[1, 2, 3, 512].map((count) => [`${count} zeros of padding`, join(gzipSync(MPS), Buffer.alloc(count))]),
    ["padding after each member", join(head, Buffer.alloc(7), tail, Buffer.alloc(7))],
    ["a final line break", join(gzipSync(MPS), Buffer.from("\r\n"))],
  ])("reads %s", async (_, bytes) => {
    expect((await columnsOf(bytes)).outcome).toBe("x,y€,z");
  });

  test.each([
    ["a second member cut short", join(head, tail.subarray(0, -3)), "damaged or cut short"],
    ["other bytes at the end", join(head, tail.subarray(1)), "other bytes follow"],
  ])("refuses %s", async (_, bytes, cause) => {
    expect((await columnsOf(bytes)).outcome).toContain(cause);
  });

  test("refuses two gigabytes without making room for them, whatever the trailer states", async () => {
    const member = gzipSync(Buffer.alloc(1 << 24, " "));
    const lying = Buffer.from(member);
    lying.writeUInt32LE(10, lying.length - 4);
    for (const [bytes, limit] of [
      [join(...Array(128).fill(member)), 1 << 30],
      [join(member), 1 << 20],
      [join(lying), 1 << 20],
    ]) {
      const { outcome, largest } = await columnsOf(bytes, limit);
      expect(outcome).toContain(`${limit.toLocaleString("en-US")} bytes after gunzip`);
      expect(largest).toBeLessThanOrEqual(40 * bytes.length);
    }
  });
});

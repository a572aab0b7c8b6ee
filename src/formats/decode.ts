/** From whatever the caller holds to UTF-8 bytes with no byte-order mark, which is what the readers scan. */
import { DikinError } from "../errors.js";
import { show } from "../model/fields.js";
import { inChunks, type Steps } from "../steps.js";
import { gunzip, isGzip } from "./gzip/gunzip.js";
import { tooLarge } from "./limits.js";
import { encodeUtf8, isFollower, isUtf8 } from "./utf8.js";

export type ModelSource = string | Uint8Array | ArrayBuffer | Blob;

/** Characters passed to one call of `String.fromCharCode`. */
const ARGUMENTS = 8192;

/** Windows-1252 from 0x80 to 0x9f. The rest is as in Unicode. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const OTHER_ARCHIVES = [
  ["zip", [0x50, 0x4b, 3, 4]],
  ["bzip2", [0x42, 0x5a, 0x68]],
  ["xz", [0xfd, 0x37, 0x7a, 0x58]],
  ["zstd", [0x28, 0xb5, 0x2f, 0xfd]],
] as const;

/** Objects are told by their tags, which hold across realms. */
export async function contentsOf(source: ModelSource, maxBytes: number): Promise<string | Uint8Array> {
  const within = <T>(size: number, read: () => T): T => {
    if (size > maxBytes) throw tooLarge(maxBytes, "bytes");
    return read();
  };
  if (typeof source === "string") return within(source.length, () => source);
  if (ArrayBuffer.isView(source)) {
    return within(
      source.byteLength,
      () => new Uint8Array(source.buffer, source.byteOffset, source.byteLength),
    );
  }
  const tag = Object.prototype.toString.call(source);
  if (tag.endsWith("ArrayBuffer]")) return contentsOf(new Uint8Array(source as ArrayBuffer), maxBytes);
  if (tag === "[object Blob]" || tag === "[object File]") {
    const blob = source as Blob;
    return new Uint8Array(await within(blob.size, () => bufferOf(blob)));
  }
  throw new DikinError(
    "read",
    `readModel takes a string, Uint8Array, ArrayBuffer or Blob, not ${show(source)}.`,
  );
}

/** Not `Blob.stream()`: it detaches a buffer, after which V8 checks every typed-array access and the solver slows by half. */
function bufferOf(blob: Blob): Promise<ArrayBuffer> {
  if (blob.arrayBuffer) return blob.arrayBuffer();
  // The blobs of jsdom can be read only the old way.
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as ArrayBuffer);
    reader.onerror = () => reject(reader.error);
    reader.readAsArrayBuffer(blob);
  });
}

export function* toUtf8(contents: string | Uint8Array, maxBytes: number): Steps<Uint8Array> {
  let bytes =
    typeof contents === "string"
      ? yield* encode(contents.length, (from, to) => contents.slice(from, to), maxBytes)
      : contents;
  if (isGzip(bytes)) bytes = yield* gunzip(bytes, maxBytes);
  for (const [kind, magic] of OTHER_ARCHIVES) {
    if (startsWith(bytes, magic))
      throw new DikinError("read", `This is a ${kind} archive. Unpack it, or use gzip.`);
  }
  if (startsWith(bytes, [0xff, 0xfe]) || startsWith(bytes, [0xfe, 0xff]))
    bytes = yield* fromUtf16(bytes, maxBytes);
  while (startsWith(bytes, [0xef, 0xbb, 0xbf])) bytes = bytes.subarray(3);
  if (bytes.subarray(0, 1024).includes(0)) {
    throw new DikinError(
      "read",
      "The file is binary, UTF-32, or UTF-16 with no byte-order mark. Save it as UTF-8.",
    );
  }
  const encoding = yield* encodingOf(bytes);
  if (encoding === "other") bytes = yield* fromWindows1252(bytes, maxBytes);
  if (encoding !== "ascii") bytes = yield* withPlainSpaces(bytes);
  // A DOS end-of-file mark.
  return bytes.at(-1) === 0x1a ? bytes.subarray(0, -1) : bytes;
}

function startsWith(bytes: Uint8Array, magic: readonly number[]): boolean {
  return magic.every((byte, k) => bytes[k] === byte);
}

/** Encodes a text of `length` code units a piece at a time, since the whole may be too long for a string. */
function* encode(
  length: number,
  piece: (from: number, to: number) => string,
  maxBytes: number,
): Steps<Uint8Array> {
  let bytes = new Uint8Array(length);
  let size = 0;
  let held = "";
  const append = (from: number, to: number) => {
    const text = held + piece(from, to);
    // The first half of a surrogate pair waits for its second.
    held = to < length && /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
    const encoded = encodeUtf8(held ? text.slice(0, -1) : text);
    const needed = size + encoded.length + (length - to);
    if (needed > maxBytes) throw tooLarge(maxBytes, "bytes");
    if (needed > bytes.length) {
      const written = bytes.subarray(0, size);
      bytes = new Uint8Array(Math.ceil(1.25 * needed));
      bytes.set(written);
    }
    bytes.set(encoded, size);
    size += encoded.length;
  };
  yield* inChunks(length, append, ARGUMENTS);
  return bytes.subarray(0, size);
}

function fromUnits(length: number, unit: (k: number) => number, maxBytes: number): Steps<Uint8Array> {
  const piece = (from: number, to: number) => {
    const units: number[] = [];
    for (let k = from; k < to; k++) units.push(unit(k));
    return String.fromCharCode(...units);
  };
  return encode(length, piece, maxBytes);
}

function fromUtf16(bytes: Uint8Array, maxBytes: number): Steps<Uint8Array> {
  const low = bytes[0] === 0xff ? 0 : 1;
  return fromUnits(bytes.length >> 1, (k) => bytes[2 * k + low] | (bytes[2 * k + 1 - low] << 8), maxBytes);
}

function fromWindows1252(bytes: Uint8Array, maxBytes: number): Steps<Uint8Array> {
  const units = Array.from({ length: 256 }, (_, byte) => WINDOWS_1252[byte - 0x80]?.charCodeAt(0) ?? byte);
  return fromUnits(bytes.length, (k) => units[bytes[k]], maxBytes);
}

function* encodingOf(bytes: Uint8Array): Steps<"ascii" | "utf-8" | "other"> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let encoding: "ascii" | "utf-8" | "other" = "ascii";
  yield* inChunks(bytes.length, (from, to) => {
    if (encoding === "other" || isAscii(view, from, to)) return;
    // The range is checked from the start of the character that it begins in.
    let start = from;
    while (start > Math.max(0, from - 3) && isFollower(bytes[start])) start--;
    encoding = isUtf8(bytes, start, to) ? "utf-8" : "other";
  });
  return encoding;
}

function isAscii(view: DataView, p: number, end: number): boolean {
  let bits = 0;
  while ((end - p) % 4 !== 0) bits |= view.getUint8(p++);
  for (; p < end; p += 4) bits |= view.getInt32(p, true);
  return (bits & 0x80808080) === 0;
}

/** Text pasted from a web page has no-break spaces (C2 A0), which would otherwise become parts of names. */
function* withPlainSpaces(bytes: Uint8Array): Steps<Uint8Array> {
  if (!bytes.includes(0xa0)) return bytes;
  const plain = new Uint8Array(bytes.length);
  let size = 0;
  yield* inChunks(bytes.length, (from, to) => {
    for (let p = from; p < to; p++) {
      if (bytes[p] === 0xa0 && bytes[p - 1] === 0xc2) plain[size - 1] = 0x20;
      else plain[size++] = bytes[p];
    }
  });
  return plain.subarray(0, size);
}

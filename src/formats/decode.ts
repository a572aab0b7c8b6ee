/** From whatever the caller holds to UTF-8 bytes with no byte-order mark, which is what the readers scan. */
import { DikinError } from "../errors.js";
import { show } from "../model/fields.js";
import { tooLarge } from "./limits.js";

export type ModelSource = string | Uint8Array | ArrayBuffer | Blob;

/** Deflate cannot expand its input further than this. */
const MAX_DEFLATE_RATIO = 1032;

/** Bytes decoded at a time, since an engine's longest string is shorter than the largest file. */
const CHUNK = 1 << 24;

/** Windows-1252 from 0x80 to 0x9f. Some releases of Node decode that label as Latin-1, so it is spelt out. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const OTHER_ARCHIVES = [
  ["zip", [0x50, 0x4b, 3, 4]],
  ["bzip2", [0x42, 0x5a, 0x68]],
  ["xz", [0xfd, 0x37, 0x7a, 0x58]],
  ["zstd", [0x28, 0xb5, 0x2f, 0xfd]],
] as const;

export async function toUtf8(source: ModelSource, maxBytes: number): Promise<Uint8Array> {
  let bytes = await toBytes(source, maxBytes);
  if (startsWith(bytes, [0x1f, 0x8b])) bytes = await gunzip(bytes, maxBytes);
  for (const [kind, magic] of OTHER_ARCHIVES) {
    if (startsWith(bytes, magic))
      throw new DikinError("read", `This is a ${kind} archive. Unpack it, or use gzip.`);
  }
  if (startsWith(bytes, [0xff, 0xfe])) bytes = transcode(bytes, "utf-16le");
  else if (startsWith(bytes, [0xfe, 0xff])) bytes = transcode(bytes, "utf-16be");
  while (startsWith(bytes, [0xef, 0xbb, 0xbf])) bytes = bytes.subarray(3);
  if (bytes.subarray(0, 1024).includes(0)) {
    throw new DikinError(
      "read",
      "The file is binary, UTF-32, or UTF-16 with no byte-order mark. Save it as UTF-8.",
    );
  }
  if (!isUtf8(bytes)) bytes = fromWindows1252(bytes);
  if (bytes.length > maxBytes) throw tooLarge(maxBytes, "bytes");
  bytes = withPlainSpaces(bytes);
  // A DOS end-of-file mark.
  return bytes.at(-1) === 0x1a ? bytes.subarray(0, -1) : bytes;
}

/** Objects are told by their tags, which hold across realms. */
async function toBytes(source: ModelSource, maxBytes: number): Promise<Uint8Array> {
  const within = <T>(size: number, read: () => T): T => {
    if (size > maxBytes) throw tooLarge(maxBytes, "bytes");
    return read();
  };
  if (typeof source === "string") return within(source.length, () => new TextEncoder().encode(source));
  if (ArrayBuffer.isView(source)) {
    return within(
      source.byteLength,
      () => new Uint8Array(source.buffer, source.byteOffset, source.byteLength),
    );
  }
  const tag = Object.prototype.toString.call(source);
  if (tag.endsWith("ArrayBuffer]")) return toBytes(new Uint8Array(source as ArrayBuffer), maxBytes);
  if (tag === "[object Blob]" || tag === "[object File]") {
    const blob = source as Blob;
    return new Uint8Array(await within(blob.size, () => blob.arrayBuffer()));
  }
  throw new DikinError(
    "read",
    `readModel takes a string, Uint8Array, ArrayBuffer or Blob, not ${show(source)}.`,
  );
}

function startsWith(bytes: Uint8Array, magic: readonly number[]): boolean {
  return magic.every((byte, k) => bytes[k] === byte);
}

async function gunzip(bytes: Uint8Array, maxBytes: number): Promise<Uint8Array> {
  // The trailer states the size. It can lie, so it serves only to refuse early.
  const stated = bytes.subarray(-4).reduceRight((size, byte) => 256 * size + byte, 0);
  if (stated > maxBytes && stated <= MAX_DEFLATE_RATIO * bytes.length) {
    throw tooLarge(maxBytes, "bytes after gunzip", " (or it is cut short, and states a wrong size)");
  }
  // Not Blob.stream(): it detaches a buffer, after which V8 checks every typed-array access and the solver slows by half.
  const input = new ReadableStream<BufferSource>({
    start(controller) {
      controller.enqueue(new Uint8Array(bytes));
      controller.close();
    },
  });
  const reader = input.pipeThrough(new DecompressionStream("gzip")).getReader();
  const chunks: Uint8Array[] = [];
  for (let size = 0; size <= maxBytes;) {
    const { done, value } = await reader.read().catch((cause: unknown) => {
      throw new DikinError("read", "The gzip data is damaged or cut short.", { cause });
    });
    if (done) return concatenate(chunks);
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel().catch(() => undefined);
  throw tooLarge(maxBytes, "bytes after gunzip");
}

function concatenate(chunks: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}

function* decodeInChunks(bytes: Uint8Array, decoder: TextDecoder): Generator<string> {
  for (let start = 0; start < bytes.length; start += CHUNK) {
    // A copy, because browsers refuse to decode shared memory.
    yield decoder.decode(bytes.slice(start, start + CHUNK), { stream: start + CHUNK < bytes.length });
  }
}

function transcode(bytes: Uint8Array, encoding: string): Uint8Array {
  const encoder = new TextEncoder();
  return concatenate(
    Array.from(decodeInChunks(bytes, new TextDecoder(encoding)), (text) => encoder.encode(text)),
  );
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    const chunks = decodeInChunks(bytes, new TextDecoder("utf-8", { fatal: true }));
    while (!chunks.next().done);
    return true;
  } catch {
    return false;
  }
}

function fromWindows1252(bytes: Uint8Array): Uint8Array {
  const encoder = new TextEncoder();
  const spellings = Array.from({ length: 256 }, (_, byte) =>
    encoder.encode(WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte)),
  );
  const utf8 = new Uint8Array(bytes.reduce((size, byte) => size + spellings[byte].length, 0));
  for (let p = 0, size = 0; p < bytes.length; p++) {
    const spelling = spellings[bytes[p]];
    for (let k = 0; k < spelling.length; k++) utf8[size++] = spelling[k];
  }
  return utf8;
}

/** Text pasted from a web page has no-break spaces (C2 A0), which would otherwise become parts of names. */
function withPlainSpaces(bytes: Uint8Array): Uint8Array {
  const isLead = (p: number) => bytes[p] === 0xc2 && bytes[p + 1] === 0xa0;
  let first = bytes.indexOf(0xc2);
  while (first >= 0 && !isLead(first)) first = bytes.indexOf(0xc2, first + 1);
  if (first < 0) return bytes;
  const plain = new Uint8Array(bytes.length);
  let size = 0;
  for (let p = 0; p < bytes.length; p++) {
    const space = isLead(p);
    plain[size++] = space ? 0x20 : bytes[p];
    if (space) p++;
  }
  return plain.subarray(0, size);
}

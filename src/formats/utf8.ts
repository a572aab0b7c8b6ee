/** UTF-8 by the runtime's own coders where it has them. Jest's jsdom has none, so each has a plain twin. */

const REPLACEMENT = 0xfffd;

let decoder: TextDecoder | undefined;

export function encodeUtf8(text: string): Uint8Array {
  if (typeof TextEncoder === "function") return new TextEncoder().encode(text);
  const bytes = new Uint8Array(3 * text.length);
  let size = 0;
  for (const character of text) {
    let code = character.codePointAt(0)!;
    if (isSurrogate(code)) code = REPLACEMENT;
    let more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    bytes[size++] = more === 0 ? code : (0xff80 >> more) | (code >> (6 * more));
    while (more-- > 0) bytes[size++] = 0x80 | ((code >> (6 * more)) & 0x3f);
  }
  return bytes.subarray(0, size);
}

/** Bytes that are not UTF-8 become U+FFFD. Browsers refuse shared memory here. */
export function decodeUtf8(bytes: Uint8Array): string {
  if (typeof TextDecoder === "function")
    return (decoder ??= new TextDecoder("utf-8", { ignoreBOM: true })).decode(bytes);
  let text = "";
  for (let p = 0; p < bytes.length;) {
    const code = codeAt(bytes, p);
    text += String.fromCodePoint(code < 0 ? REPLACEMENT : code);
    p += code < 0 ? 1 : 1 + followers(bytes[p]);
  }
  return text;
}

/** Whether every character that starts in this range is well formed. `start` must begin one. */
export function isUtf8(bytes: Uint8Array, start: number, end: number): boolean {
  for (let p = start; p < end; p++) {
    if (bytes[p] < 0x80) continue;
    if (codeAt(bytes, p) < 0) return false;
    p += followers(bytes[p]);
  }
  return true;
}

/** Whether this byte continues a character. */
export function isFollower(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

function followers(lead: number): number {
  return lead < 0xc0 ? 0 : lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
}

function isSurrogate(code: number): boolean {
  return code >= 0xd800 && code <= 0xdfff;
}

/** The least code point that needs one, two and three bytes after its first. */
const LEAST = [0x80, 0x800, 0x10000];

/** The code point at `p`, or -1. */
function codeAt(bytes: Uint8Array, p: number): number {
  const more = followers(bytes[p]);
  if (more === 0) return bytes[p] < 0x80 ? bytes[p] : -1;
  let code = bytes[p] & (0x7f >> more);
  for (let k = 1; k <= more; k++) {
    if (!isFollower(bytes[p + k])) return -1;
    code = (code << 6) | (bytes[p + k] & 0x3f);
  }
  return code < LEAST[more - 1] || code > 0x10ffff || isSurrogate(code) ? -1 : code;
}

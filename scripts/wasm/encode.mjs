/** Writes a binary as text that gzips well. `binaryOf` in src/wasm/module.ts is the inverse. */

/** The commonest runs of bytes in the modules' code, found by merging frequent pairs. None may pass 6 bytes. */
const WORDS = (
  "20 2020 22 41 21 10 6a 04 0b 280200 0440 2041 7f 01 02 3602 202041 360200 21202802 202802 0374 4100 08 00 " +
  "02746a280200 0274 03 06 23 4101 48 2305 0340 2041016a 4400000000 6a2b0300 2802 204100 0c 39 046b 210c010b0b 05 45 " +
  "a2 46 0300 0000 07 1b 00000000 6b fd 14 72 6a280200 2b0300 42 7c 18 a0 016a a1 24 4a 1c 65 64 ff f0 2b 61 b7 0d 0f " +
  "60 74 99 40 3f 4e 63 44 ad 6c 1a 0b0b 28"
)
  .split(" ")
  .map((word) => [...Buffer.from(word, "hex")]);

const BASE = WORDS.length;

/** The digits are the characters from `#` on, without the backslash. */
const character = (digit) => String.fromCharCode(digit + (digit < 57 ? 35 : 36));
const escaped = (byte) => character(BASE + Math.floor(byte / BASE)) + character(byte % BASE);
const asBytes = (bytes) => bytes.map((byte) => (byte < BASE ? character(byte) : escaped(byte))).join("");

export const dictionary = WORDS.map(asBytes).join(" ");

const longestFirst = [...WORDS.keys()].sort((a, b) => WORDS[b].length - WORDS[a].length);

function asWords(bytes) {
  let text = "";
  for (let k = 0; k < bytes.length;) {
    const digit = longestFirst.find((word) => WORDS[word].every((byte, at) => bytes[k + at] === byte));
    text += digit === undefined ? escaped(bytes[k]) : character(digit);
    k += WORDS[digit]?.length ?? 1;
  }
  return text;
}

export function encode(binary) {
  const [code, locals] = [[], []];
  for (let k = 0; k < binary.length; k++) {
    code.push(binary[k]);
    if (binary[k] >= 0x20 && binary[k] <= 0x22 && k + 1 < binary.length) locals.push(binary[++k]);
  }
  return { code: asWords(code), locals: asBytes(locals) };
}

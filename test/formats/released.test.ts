/** `released/` holds files with odd names that version 0.1.0 wrote, and what that version read from them. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readModel } from "../../src/formats/read.js";

const contents = (name) => readFileSync(new URL(`released/${name}`, import.meta.url));
const plain = (_, value) =>
  ArrayBuffer.isView(value) ? [...value] : Math.abs(value) === Infinity ? String(value) : value;

test.each(Object.entries(JSON.parse(contents("expected.json"))))(
  "%s reads as it did",
  async (name, model) => {
    expect(JSON.parse(JSON.stringify(await readModel(contents(name)), plain))).toEqual(model);
  },
);

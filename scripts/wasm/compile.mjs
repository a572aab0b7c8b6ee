/** Turns the entry of a module into the text of its generated file. */
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { root } from "../setup.mjs";
import { writeBindings } from "./bindings.mjs";
import { CACHE, writeAtOnce } from "./files.mjs";
import { enforceRules } from "./rules.mjs";
import { RUNTIME, Sources } from "./sources.mjs";
import { translate } from "./translate.mjs";

const ENTRY = "entry.ts";

const FLAGS = `-o out.wasm --noAssert --importMemory --noExportMemory --initialMemory 1 --use abort= --runtime ${RUNTIME[0].slice(0, -3)}`;

/** What a checked build calls when it finds a mistake. */
const FAULTS = `{
    outOfRange(index, length) { throw new RangeError(\`Index \${index} is outside an array of \${length}.\`); },
    stale() { throw new Error("An array is used after forget, keep, truncate, extend or own."); },
    notInt(value) { throw new RangeError(\`\${value} is not an Int.\`); },
  }`;

async function runCompiler(texts, flags) {
  const { default: asc } = await import("assemblyscript/asc");
  let binary;
  const { error, stderr } = await asc.main([ENTRY, ...flags.split(" ")], {
    readFile: (path) => texts.get(posix.normalize(path.replaceAll("\\", "/"))) ?? null,
    writeFile: (_, contents) => (binary = contents),
    listFiles: () => [],
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return binary;
}

/** Makes `await budget.pause()` a real pause, by Binaryen's Asyncify. */
async function finish(binary, checked) {
  const { default: binaryen } = await import("assemblyscript/binaryen");
  const module = binaryen.readBinary(binary);
  // A memory passes from one module to another, and would lose the data.
  if (module.getNumDataSegments() > 0)
    throw new Error("The module uses static data, such as a string or a literal array.");
  const imports = Array.from({ length: module.getNumFunctions() }, (_, k) => module.getFunctionByIndex(k));
  if (!imports.some((entry) => binaryen.getFunctionInfo(entry).base === "pause")) return binary;
  const { MutableGlobals, SignExt, NontrappingFPToInt, BulkMemory, BulkMemoryOpt, SIMD128, RelaxedSIMD } =
    binaryen.Features;
  module.setFeatures(
    MutableGlobals | SignExt | NontrappingFPToInt | BulkMemory | BulkMemoryOpt | SIMD128 | RelaxedSIMD,
  );
  binaryen.setPassArgument("asyncify-imports", "env.pause");
  binaryen.setOptimizeLevel(checked ? 1 : 3);
  binaryen.setShrinkLevel(1);
  binaryen.setDebugInfo(checked);
  module.runPasses(["asyncify"]);
  if (!checked) module.optimize();
  return module.emitBinary();
}

/** The inverse of `decode` in src/wasm/module.ts. */
function encode(binary) {
  const character = (digit) => String.fromCharCode(digit + (digit < 57 ? 35 : 36));
  const written = (byte) => (byte < 88 ? "" : character(87 + Math.floor(byte / 88))) + character(byte % 88);
  return Array.from(binary, written).join("");
}

/** Cached by the code that is compiled, so an edit to a comment, or to the host's code beside it, costs nothing. */
async function binaryOf(texts, features, checked) {
  const flags = `${FLAGS} --enable ${features} ${checked ? "--debug --use CHECKED=1" : "-O3 --use CHECKED=0"}`;
  const { version } = JSON.parse(
    readFileSync(join(root, "node_modules/assemblyscript/package.json"), "utf8"),
  );
  const code = [...texts.values(), finish].join().replace(/\s+/g, " ");
  const path = join(
    CACHE,
    `${createHash("sha256")
      .update(version + flags + code)
      .digest("hex")}.wasm`,
  );
  if (!existsSync(path)) writeAtOnce(path, await finish(await runCompiler(texts, flags), checked));
  return encode(readFileSync(path));
}

/** Also gives the paths that the text depends on. */
export async function compileModule(entry, checked) {
  const sources = new Sources(entry);
  enforceRules(sources);
  const bindings = writeBindings(sources);
  const texts = translate(sources, ENTRY, checked);
  const canFuse = [...texts.values()].some((text) => text.includes("ASC_FEATURE_RELAXED_SIMD"));
  const binaries = [];
  for (const features of canFuse ? ["simd,relaxed-simd", "simd"] : ["simd"])
    binaries.push(await binaryOf(texts, features, checked));
  const text = `// @ts-nocheck
import type { Module } from "./${posix.relative(posix.dirname(entry), "src/wasm/module.js")}";
import * as plain from "./${posix.basename(entry, ".ts")}.js";
${bindings}
export const compiled: Module<typeof plain> = {
  plain,
  bind,
  imports: { Math${checked ? `, faults: ${FAULTS}` : ""} },
  binaries: ${JSON.stringify(binaries)},
};
`;
  return { text, inputs: sources.inputs() };
}

// Compiles src/cpu/kernels to WebAssembly, with wasm/machine.ts as its machine, and inlines the result in
// src/cpu/wasm.generated.ts. It does nothing when no source has changed.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const script = fileURLToPath(import.meta.url);
const root = join(script, "../..");
const output = join(root, "src/cpu/wasm.generated.ts");

/** The sources by file name. A file in wasm/ replaces its namesake among the kernels. */
function readSources() {
  const sources = new Map();
  for (const folder of ["src/cpu/kernels", "wasm"]) {
    for (const name of readdirSync(join(root, folder)).filter((file) => file.endsWith(".ts"))) {
      sources.set(name, readFileSync(join(root, folder, name), "utf8"));
    }
  }
  return sources;
}

/** AssemblyScript knows neither `import type` nor the `.js` of an import; TypeScript has no `@inline`. */
function toAssemblyScript(source) {
  return source
    .replaceAll("import type ", "import ")
    .replaceAll('.js";', '";')
    .replaceAll("// @inline", "@inline");
}

async function compile(sources, features) {
  const { default: asc } = await import("assemblyscript/asc");
  const flags = "-O3 --noAssert --runtime stub --importMemory --noExportMemory --initialMemory 1".split(" ");
  let binary;
  const { error, stderr } = await asc.main(["index.ts", "-o", "out.wasm", ...flags, "--enable", features], {
    readFile: (path) => (sources.has(basename(path)) ? toAssemblyScript(sources.get(basename(path))) : null),
    writeFile: (_, contents) => (binary = contents),
    listFiles: () => [],
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return Buffer.from(binary).toString("base64");
}

const sources = readSources();
const hash = createHash("sha256").update(JSON.stringify([...sources]));
for (const file of [script, join(root, "package-lock.json")])
  if (existsSync(file)) hash.update(readFileSync(file));
const stamp = `// Written by scripts/build-wasm.mjs from sources ${hash.digest("hex").slice(0, 16)}.\n`;
if (!existsSync(output) || !readFileSync(output, "utf8").startsWith(stamp)) {
  const text =
    `export const SIMD_MODULE: string = "${await compile(sources, "simd")}";\n` +
    `export const FUSED_MODULE: string = "${await compile(sources, "simd,relaxed-simd")}";\n`;
  // Renamed into place, so that a build running beside this one never reads half a file.
  const draft = join(root, `src/cpu/${process.pid}.generated.ts`);
  writeFileSync(draft, stamp + text);
  renameSync(draft, output);
}

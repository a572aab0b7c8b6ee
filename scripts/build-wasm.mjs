// Compiles the kernels and the stages to WebAssembly, and inlines them in src/wasm/modules.generated.ts.
// It does nothing when no source has changed.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { translateKernel, translateRuntime, translateStage } from "./assemblyscript.mjs";

const script = fileURLToPath(import.meta.url);
const root = join(script, "../..");
const output = join(root, "src/wasm/modules.generated.ts");

/** All that the output depends on. Compiling adds each file that it reads. */
const inputs = new Set(["package-lock.json", "scripts/build-wasm.mjs", "scripts/assemblyscript.mjs"]);
const read = (path) => (existsSync(join(root, path)) ? readFileSync(join(root, path), "utf8") : "");

/** Files that WebAssembly has its own version of. */
const TWINS = {
  "src/cpu/kernels/machine.ts": "wasm/machine.ts",
  "src/portable.ts": "wasm/stages/portable.ts",
  "src/budget.ts": "wasm/stages/budget.ts",
};

function source(path) {
  if (TWINS[path]) return `export * from "${posix.relative(posix.dirname(path), TWINS[path]).slice(0, -3)}";`;
  if (!existsSync(join(root, path))) return null;
  inputs.add(path);
  if (path.startsWith("wasm/")) return translateRuntime(read(path));
  return (path.startsWith("src/cpu/kernels/") ? translateKernel : translateStage)(read(path));
}

async function compile(entry, flags) {
  const { default: asc } = await import("assemblyscript/asc");
  const common = "-o out.wasm -O3 --noAssert --importMemory --noExportMemory --initialMemory 1";
  let binary;
  const { error, stderr } = await asc.main([entry, ...`${common} ${flags}`.split(" ")], {
    readFile: (path) => source(posix.normalize(path.replaceAll("\\", "/"))),
    writeFile: (_, contents) => (binary = contents),
    listFiles: () => [],
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return binary;
}

const compileKernels = (features) =>
  compile("src/cpu/kernels/index.ts", `--runtime stub --enable ${features}`);

async function compileStages() {
  const { default: binaryen } = await import("assemblyscript/binaryen");
  const flags = "--runtime wasm/stages/runtime --use abort=";
  const module = binaryen.readBinary(await compile("wasm/stages/index.ts", flags));
  // A memory passes from one module to another, and would lose the data.
  if (module.getNumDataSegments() > 0)
    throw new Error("A stage uses static data, such as a string or a literal array.");
  const { MutableGlobals, SignExt, NontrappingFPToInt, BulkMemory, BulkMemoryOpt } = binaryen.Features;
  module.setFeatures(MutableGlobals | SignExt | NontrappingFPToInt | BulkMemory | BulkMemoryOpt);
  binaryen.setPassArgument("asyncify-imports", "env.pause");
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(1);
  module.runPasses(["asyncify"]);
  module.optimize();
  return module.emitBinary();
}

/** The output's first line, which names its inputs and holds their hash. */
function stamp(paths) {
  const hash = createHash("sha256").update(JSON.stringify(paths.map(read)));
  return `// Written by scripts/build-wasm.mjs. Sources ${hash.digest("hex").slice(0, 16)}: ${paths.join(" ")}\n`;
}

function isCurrent() {
  const text = existsSync(output) ? readFileSync(output, "utf8") : "";
  const paths = /^.*?: (.*)/.exec(text)?.[1].split(" ");
  return paths !== undefined && text.startsWith(stamp(paths));
}

if (!isCurrent()) {
  const modules = {
    SIMD_MODULE: await compileKernels("simd"),
    FUSED_MODULE: await compileKernels("simd,relaxed-simd"),
    STAGES_MODULE: await compileStages(),
  };
  const lines = Object.entries(modules).map(
    ([name, binary]) => `export const ${name}: string = "${Buffer.from(binary).toString("base64")}";\n`,
  );
  // Renamed into place, so that a build running beside this one never reads half a file.
  const draft = join(root, `src/wasm/${process.pid}.generated.ts`);
  writeFileSync(draft, stamp([...inputs]) + lines.join(""));
  renameSync(draft, output);
}

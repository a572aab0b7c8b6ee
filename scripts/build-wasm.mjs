// Compiles each src/**/NAME.module.ts whose sources have changed to WebAssembly, inlined in NAME.generated.ts beside it.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { root } from "./setup.mjs";
import { generate } from "./wasm/files.mjs";

const paths = readdirSync(join(root, "src"), { recursive: true }).map(
  (path) => `src/${path.replaceAll("\\", "/")}`,
);

for (const path of paths) {
  const entry = path.replace(/(?:\.checked)?\.generated\.ts$/, ".module.ts");
  if (/^[^.]+\.module\.ts$/.test(entry) && !paths.includes(entry)) rmSync(join(root, path), { force: true });
  if (!path.endsWith(".module.ts")) continue;
  try {
    await generate(path);
  } catch (error) {
    console.error(`${path} does not compile to WebAssembly. ${error.message}`);
    process.exit(1);
  }
}

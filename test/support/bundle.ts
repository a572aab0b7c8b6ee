import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { build, type BuildOptions, type Plugin } from "esbuild";

/** Vite's `import text from "./file?raw"`. */
const rawImports: Plugin = {
  name: "raw",
  setup(bundler) {
    bundler.onResolve({ filter: /\?raw$/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, path.slice(0, -"?raw".length)),
      namespace: "raw",
    }));
    bundler.onLoad({ filter: /./, namespace: "raw" }, async ({ path }) => ({
      contents: await readFile(path),
      loader: "text",
    }));
  },
};

/** Bundles TypeScript source, whose imports are relative to `folder`, into the ES module `outfile`. */
export async function bundle(
  source: string,
  folder: string,
  outfile: string,
  options: BuildOptions = {},
): Promise<void> {
  await build({
    stdin: { contents: source, resolveDir: folder, loader: "ts" },
    outfile,
    bundle: true,
    format: "esm",
    target: "es2022",
    external: ["node:*"],
    plugins: [rawImports],
    logLevel: "silent",
    ...options,
  });
}

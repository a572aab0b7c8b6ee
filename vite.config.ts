/** The library's build. The site has its own, in examples/. */
import { readFileSync } from "node:fs";
import { transform } from "esbuild";
import { defineConfig, type Plugin } from "vite";

const entries = {
  index: "src/index.ts",
  worker: "src/worker/index.ts",
  kernels: "src/kernels.ts",
  cli: "src/cli/main.ts",
};

/** Inlines `.wgsl?raw` without comments or indentation. WGSL has no strings, so `//` always opens a comment. */
const compactShaders = (): Plugin => ({
  name: "compact-shaders",
  enforce: "pre",
  load(id) {
    if (!id.endsWith(".wgsl?raw")) return;
    const code = readFileSync(id.slice(0, -"?raw".length), "utf8").replace(/\/\/.*|\/\*[^]*?\*\//g, " ");
    return `export default ${JSON.stringify(`${code.replace(/\s*\n\s*/g, "\n").trim()}\n`)};`;
  },
});

/** The worker's code ships as a string, which an app's own minifier cannot reach. */
const minify = (): Plugin => ({
  name: "minify",
  async generateBundle(_, files) {
    for (const file of Object.values(files)) {
      if (file.type === "chunk")
        file.code = (await transform(file.code, { minify: true, format: "esm" })).code;
    }
  },
});

export default defineConfig({
  plugins: [compactShaders()],
  worker: {
    format: "es",
    plugins: () => [compactShaders(), minify()],
    rollupOptions: { output: { inlineDynamicImports: true } },
  },
  build: {
    target: "es2022",
    minify: false,
    reportCompressedSize: false,
    lib: { entry: entries, formats: ["es"] },
    rollupOptions: {
      external: [/^node:/, "webgpu"],
      output: { chunkFileNames: "chunks/[name]-[hash].js" },
    },
  },
});

/** The library's build. The site has its own, in examples/. */
import { transform } from "esbuild";
import { defineConfig, type Plugin } from "vite";
import { shortMembers } from "./scripts/members.js";
import { compactShaders } from "./scripts/shaders.js";
import { scriptPaths, sharedThreadScripts } from "./scripts/thread-scripts.js";

const entries = {
  index: "src/index.ts",
  worker: "src/worker/index.ts",
  batch: "src/batch/index.ts",
  kernels: "src/kernels.ts",
  cli: "src/cli/main.ts",
};

/** The second copy of the code, for `require`. It is minified to keep the package small, and needs no command. */
const leanCommonJs = (): Plugin => ({
  name: "lean-commonjs",
  async generateBundle({ format }, files) {
    if (format !== "cjs") return;
    delete files["cli.cjs"];
    for (const file of Object.values(files)) {
      if (file.type === "chunk")
        file.code = (await transform(file.code, { minify: true, format, target: "es2022" })).code;
    }
  },
});

export default defineConfig({
  plugins: [compactShaders(), sharedThreadScripts(), leanCommonJs()],
  esbuild: shortMembers(),
  build: {
    target: "es2022",
    minify: false,
    reportCompressedSize: false,
    lib: { entry: entries },
    rollupOptions: {
      external: [/^node:/, "webgpu"],
      output: (["js", "cjs"] as const).map((extension) => ({
        format: extension === "js" ? "es" : "cjs",
        entryFileNames: `[name].${extension}`,
        chunkFileNames: `chunks/[name]-[hash].${extension}`,
        paths: scriptPaths(extension),
      })),
    },
  },
});

/** The static site. Every address in the build is relative, so any host can serve it from any folder. */
import { defineConfig } from "vite";
import { threadScripts } from "../scripts/thread-scripts.js";
import { inSite, pageFrame, PAGES } from "./build/frame.js";
import { manual, manualPages } from "./build/manual.js";

export default defineConfig({
  root: inSite("."),
  base: "./",
  appType: "mpa",
  plugins: [threadScripts(), pageFrame(), manual()],
  resolve: {
    alias: [
      { find: /^dikin$/, replacement: inSite("../src/index.ts") },
      { find: /^dikin\/kernels$/, replacement: inSite("../src/kernels.ts") },
      { find: /^dikin\/(batch|worker)$/, replacement: inSite("../src/$1/index.ts") },
    ],
  },
  worker: { format: "es" },
  build: {
    target: "es2022",
    outDir: inSite("../dist-site"),
    emptyOutDir: true,
    rollupOptions: { input: [...PAGES.map(inSite), ...manualPages()] },
  },
});

/** The static site. Every address in the build is relative, so any host can serve it from any folder. */
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin } from "vite";
import { threadScripts } from "../scripts/thread-scripts.js";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** The order and the words of the navigation. */
const TITLES = {
  "index.html": "Playground",
  "compare.html": "GPU against CPU",
  "crowd.html": "Crowd",
  "method.html": "Method",
  "embed.html": "Embedding",
};

const PAGES = readdirSync(here(".")).filter((file) => file.endsWith(".html"));

const HEAD = `
  <meta charset="utf-8" />
  <meta name="viewport" content="width=device-width, initial-scale=1" />
  <meta name="color-scheme" content="light dark" />
  <link rel="icon" href="/icon.svg" />
  <link rel="stylesheet" href="/shared/site.css" />`;

function header(current: string): string {
  const links = Object.entries(TITLES)
    .filter(([file]) => PAGES.includes(file))
    .map(
      ([file, title]) => `<a href="./${file}"${file === current ? ' aria-current="page"' : ""}>${title}</a>`,
    );
  return `
  <a class="skip" href="#main">Skip to the content</a>
  <header class="masthead">
    <a class="brand" href="./index.html"><img src="/icon.svg" alt="" width="24" height="24" />dikin</a>
    <nav aria-label="Pages">${links.join("")}</nav>
  </header>`;
}

/** Gives every page the same head and navigation. */
const pageFrame = (): Plugin => ({
  name: "page-frame",
  transformIndexHtml: {
    order: "pre",
    handler: (html, { filename }) =>
      html.replace("<head>", `<head>${HEAD}`).replace("<body>", `<body>${header(basename(filename))}`),
  },
});

export default defineConfig({
  root: here("."),
  base: "./",
  appType: "mpa",
  plugins: [threadScripts(), pageFrame()],
  resolve: {
    alias: [
      { find: /^dikin$/, replacement: here("../src/index.ts") },
      { find: /^dikin\/kernels$/, replacement: here("../src/kernels.ts") },
      { find: /^dikin\/(batch|worker)$/, replacement: here("../src/$1/index.ts") },
    ],
  },
  worker: { format: "es" },
  build: {
    target: "es2022",
    outDir: here("../dist-site"),
    emptyOutDir: true,
    rollupOptions: { input: PAGES.map(here) },
  },
});

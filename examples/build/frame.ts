/** What every page has in common, added when the site is built: the head, the navigation and the install command. */
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { normalizePath, type Plugin } from "vite";

/** A path from the site's folder, with forward slashes. */
export const inSite = (path: string): string =>
  normalizePath(fileURLToPath(new URL(`../${path}`, import.meta.url)));

export const PAGES = readdirSync(inSite("")).filter((file) => file.endsWith(".html"));

const MANUAL = "manual/index.html";

/** The order and the words of the navigation. */
const TITLES = {
  "index.html": "Playground",
  [MANUAL]: "Manual",
  "compare.html": "GPU against CPU",
  "crowd.html": "Crowd",
  "method.html": "Method",
  "embed.html": "Embedding",
};

const HEAD = `
  <meta charset="utf-8" />
  <meta name="viewport" content="width=device-width, initial-scale=1" />
  <meta name="color-scheme" content="light dark" />
  <link rel="icon" href="/icon.svg" />
  <link rel="stylesheet" href="/shared/site.css" />`;

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function link(href: string, html: string, isCurrent: boolean): string {
  return `<a href="${href}"${isCurrent ? ' aria-current="page"' : ""}>${html}</a>`;
}

function header(path: string): string {
  const inManual = path.startsWith("/manual/");
  const [root, current] = inManual ? ["../", MANUAL] : ["./", path.slice(1)];
  const links = Object.entries(TITLES)
    .filter(([file]) => file === MANUAL || PAGES.includes(file))
    .map(([file, title]) => link(root + file, title, file === current));
  return `
  <a class="skip" href="#main">Skip to the content</a>
  <header class="masthead">
    <a class="brand" href="${root}index.html"><img src="/icon.svg" alt="" width="24" height="24" />dikin</a>
    <nav aria-label="Pages">${links.join("")}</nav>
  </header>`;
}

/** The README's own command, so that the two cannot differ. */
function installCommand(): string {
  const command = /npm install [^#`\n]+/.exec(readFileSync(inSite("../README.md"), "utf8"));
  if (!command) throw new Error("README.md has no `npm install` command for the site to show.");
  return escapeHtml(command[0].trim());
}

export const pageFrame = (): Plugin => ({
  name: "page-frame",
  transformIndexHtml: {
    order: "pre",
    handler: (html, { path }) =>
      html
        .replace("<head>", `<head>${HEAD}`)
        .replace("<body>", `<body>${header(path)}`)
        .replace("<!-- install -->", installCommand),
  },
});

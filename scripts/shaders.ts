/** Shaders as they ship. They are strings, so an app's own minifier cannot reach into them. */
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { Plugin } from "vite";

const FOLDER = fileURLToPath(new URL("../shaders", import.meta.url));

/** Batches rewrite these, and join them to text that the host writes, so their names and spaces stay. */
const OPEN = /^(batch[\\/]|double\.wgsl)/;

const NAME = /(?<![\w@])[A-Za-z_]\w*/g;
const DECLARED = /\b(?:let|var(?:<\w+>)?|const|fn|struct|alias)\s+(\w+)|(\w+):/g;
/** What the host finds by name, and the words that mean something to WGSL only where they stand. */
const KEPT = /var<(?:storage|uniform)[^>]*>\s*(\w+)|@compute[^{]*?\bfn (\w+)|@builtin\((\w+)/g;
const SWIZZLE = /^([xyzw]{1,4}|[rgba]{1,4})$/;

/** WGSL has no strings, so `//` always opens a comment. */
const withoutComments = (path: string): string =>
  readFileSync(path, "utf8").replace(/\/\/.*|\/\*[^]*?\*\//g, " ");

const captures = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map((match) => match.slice(1).find(Boolean) ?? match[0]);

/** One short name for each that the solver's shaders declare. It is the same in every file, as the host joins them. */
function shortNames(): Map<string, string> {
  const files = (readdirSync(FOLDER, { recursive: true }) as string[])
    .filter((name) => name.endsWith(".wgsl"))
    .sort();
  const text = files.map((name) => (OPEN.test(name) ? "" : withoutComments(join(FOLDER, name)))).join(" ");
  const shared = captures(withoutComments(join(FOLDER, "double.wgsl")), NAME);
  const own = new Set(captures(text, /\b(?:fn|struct|alias) (\w+)/g));
  const builtIn = captures(text, /(\w+)[(<]/g).filter((name) => !own.has(name));
  const kept = new Set([...shared, ...builtIn, ...captures(text, KEPT)]);
  const counts = new Map<string, number>();
  for (const name of captures(text, NAME)) counts.set(name, (counts.get(name) ?? 0) + 1);
  const renamed = [...new Set(captures(text, DECLARED))]
    .filter((name) => name.length > 2 && !kept.has(name) && !SWIZZLE.test(name))
    .sort((a, b) => counts.get(b)! - counts.get(a)!);
  // No word of WGSL is a capital and at most one more letter.
  const capitals = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
  const free = ["", ..."etnri"]
    .flatMap((end) => capitals.map((start) => start + end))
    .concat(capitals.flatMap((start) => capitals.map((end) => start + end)))
    .filter((name) => !counts.has(name) && !kept.has(name));
  return new Map(renamed.map((name, k) => [name, free[k] ?? name]));
}

let known: Map<string, string> | undefined;

/** The GPU tests run this text too. */
export function compactShader(path: string): string {
  const [code, name] = [withoutComments(path), relative(FOLDER, path)];
  if (name.startsWith("..") || OPEN.test(name)) return `${code.replace(/\s+/g, " ").trim()}\n`;
  const names = (known ??= shortNames());
  // A space stays between two words, and between two signs that would join into another.
  const isNeeded = (pair: string): boolean => /^(\w\w|[-+*/%&|^<>=!]{2})$/.test(pair);
  return code
    .replace(NAME, (word) => names.get(word) ?? word)
    .replace(/\s+/g, (space, at: number, text: string) =>
      isNeeded(text[at - 1] + text[at + space.length]) ? " " : "",
    );
}

export const compactShaders = (): Plugin => ({
  name: "compact-shaders",
  enforce: "pre",
  load(id) {
    if (id.endsWith(".wgsl?raw"))
      return `export default ${JSON.stringify(compactShader(id.slice(0, -"?raw".length)))};`;
  },
});

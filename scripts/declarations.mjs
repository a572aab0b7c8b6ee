/**
 * Writes the package's types once, as CommonJS, which `require` can load and each ES entry re-exports.
 * Only the files that an entry reaches are kept.
 */
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { aside, root, runNode } from "./setup.mjs";

const RELATIVE_IMPORT = /(from |import\()"(\.[^"]*)\.js"/g;

/** These merge with the DOM's or Node's own, and stand in for them in a program that has neither. */
const GLOBALS = `export {};
declare global {
  interface AbortSignal {}
  interface Blob {}
}
`;

const emitted = join(root, "dist/emitted");
const types = join(root, "dist/types");

function keep(module) {
  const target = join(types, `${module}.d.cts`);
  if (existsSync(target)) return;
  const text = readFileSync(join(emitted, `${module}.d.ts`), "utf8");
  const needsGlobals = /\b(AbortSignal|Blob)\b/.test(text);
  const globals = `import "${module.replace(/[^/]+\//g, "../").replace(/[^/]+$/, "./globals.cjs")}";\n`;
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, (needsGlobals ? globals : "") + text.replace(RELATIVE_IMPORT, '$1"$2.cjs"'));
  for (const { 2: path } of text.matchAll(RELATIVE_IMPORT))
    keep(join(dirname(module), path).replaceAll("\\", "/"));
}

export function writeDeclarations() {
  runNode("node_modules/typescript/bin/tsc", ["--project", "tsconfig.build.json"], aside);
  const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const entries = Object.values(exports).filter((entry) => entry.require);
  const moduleOf = (entry) => entry.require.types.slice("./dist/types/".length, -".d.cts".length);
  entries.map(moduleOf).forEach(keep);
  writeFileSync(join(types, "globals.d.cts"), GLOBALS);
  rmSync(emitted, { recursive: true });
  for (const entry of entries)
    writeFileSync(join(root, entry.import.types), `export * from "./types/${moduleOf(entry)}.cjs";\n`);
}

/**
 * Builds dist/: the ES and CommonJS modules with Vite, and their declarations with TypeScript.
 * With --if-stale it leaves alone a build that is newer than all its sources. An install from git prepares twice.
 */
import { chmodSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { writeDeclarations } from "./declarations.mjs";
import { aside, prepareSource, root, runNode } from "./setup.mjs";

const changedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** A folder counts too, since deleting a file changes only that. */
const treeOf = (folder) => [
  folder,
  ...readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
];

function isStale() {
  const settings = [
    "package.json",
    "package-lock.json",
    "vite.config.ts",
    "tsconfig.json",
    "tsconfig.build.json",
  ];
  const sources = [...settings, ...["src", "shaders", "assembly", "scripts"].flatMap(treeOf)];
  return (
    Math.max(...sources.map(changedAt)) >= Math.min(changedAt("dist/cli.js"), changedAt("dist/index.d.ts"))
  );
}

if (!process.argv.includes("--if-stale") || isStale()) {
  prepareSource();
  runNode("node_modules/vite/bin/vite.js", ["build", "--logLevel", "warn"], aside);
  chmodSync(join(root, "dist/cli.js"), 0o755);
  writeDeclarations();
}

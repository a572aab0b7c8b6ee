/** `npm start [-- FILE] [OPTIONS]`: builds if the source is newer than the build, then runs `dikin solve`. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { aside, root, runNode, userFolder } from "./setup.mjs";

const changedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const filesIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name));

const sources = ["package.json", "vite.config.ts", ...["src", "shaders", "wasm", "scripts"].flatMap(filesIn)];
if (Math.max(...sources.map(changedAt)) > changedAt("dist/cli.js")) runNode("scripts/build.mjs", [], aside);

const args = process.argv.slice(2);
const isInput = (arg, at) =>
  arg === "-" ||
  (at === 0 && !arg.startsWith("-")) ||
  (existsSync(resolve(userFolder, arg)) && !/^(-o|--output)$/.test(args[at - 1]));
if (!args.some(isInput)) args.unshift(join(root, "scripts/sample.lp"));
runNode("dist/cli.js", ["solve", ...args], { cwd: userFolder });

/** What the other scripts share. It imports only Node, as it runs before anything is installed. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** Where the user typed the command: npm runs scripts in the package's folder instead. */
export const userFolder = process.env.INIT_CWD ?? process.cwd();

/** Sends a step's output to standard error, which keeps standard output for the result. */
export const aside = { stdio: ["ignore", 2, 2] };

const readJson = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));

/** Runs a command, and exits with its status if it fails. */
function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

export function runNode(script, args = [], options = {}) {
  // Ctrl-C reaches the child too, and the child decides what it means.
  const wait = () => {};
  process.on("SIGINT", wait);
  run(process.execPath, [join(root, script), ...args], options);
  process.off("SIGINT", wait);
}

/** Installs the locked packages, unless each one that package.json names is there in its locked version. */
export function ensurePackages() {
  const { packages } = readJson("package-lock.json");
  const installed = Object.keys(readJson("package.json").devDependencies).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return (
      existsSync(join(root, manifest)) &&
      readJson(manifest).version === packages[`node_modules/${name}`]?.version
    );
  });
  if (installed) return;
  console.error("Installing the development packages.");
  // No package needs its install script here, and ours would build what the caller builds next.
  const args = ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  run("npm", args, { ...aside, shell: process.platform === "win32" });
}

/** Everything that the source needs before it can be compiled. */
export function prepareSource() {
  ensurePackages();
  runNode("scripts/build-wasm.mjs", [], aside);
}

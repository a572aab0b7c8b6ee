import { execFile } from "node:child_process";
import { mkdtempSync, realpathSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const checkout = fileURLToPath(new URL("../..", import.meta.url));

/** The model that `npm start` solves, and its optimum as HiGHS finds it. */
export const sample = { file: join(checkout, "scripts/sample.lp"), objective: 51780 };

/** Standard output of a command, run as from a user's shell. A failure rejects with all that it printed. */
export function run(command, args, cwd, extraEnv = {}) {
  const env = {
    ...process.env,
    NODE_ENV: undefined,
    INIT_CWD: undefined,
    FORCE_COLOR: undefined,
    NO_COLOR: "1",
    ...extraEnv,
  };
  const shell = process.platform === "win32" && command === "npm";
  return new Promise((resolve, reject) => {
    execFile(command, args, { cwd, env, shell, maxBuffer: 1e8 }, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
  });
}

/** Runs a script of one of our development packages. */
export const runTool = (script, args, cwd) =>
  run(process.execPath, [join(checkout, "node_modules", script), ...args], cwd);

/** An empty project outside the checkout. */
export function createProject() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "dikin-app-")));
  writeFileSync(join(folder, "package.json"), '{ "name": "app", "private": true, "type": "module" }');
  return folder;
}

export const install = (spec, project) =>
  run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", spec], project);

/** The result of the installed command on the sample. */
export async function solveWithCommand(project) {
  return JSON.parse(
    await run("npm", ["exec", "--no", "--", "dikin", "solve", sample.file, "--json"], project),
  );
}

/** Builds dist/: the ES modules with Vite, and their declarations with TypeScript. */
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { aside, prepareSource, root, runNode } from "./setup.mjs";

prepareSource();
runNode("node_modules/vite/bin/vite.js", ["build", "--logLevel", "warn"], aside);
runNode("node_modules/typescript/bin/tsc", ["--project", "tsconfig.build.json"], aside);
chmodSync(join(root, "dist/cli.js"), 0o755);

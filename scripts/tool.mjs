/** `node scripts/tool.mjs TOOL [ARGUMENTS]` prepares the source, then runs a development tool on it. */
import { prepareSource, runNode } from "./setup.mjs";

const TOOLS = { tsc: "typescript/bin/tsc", vite: "vite/bin/vite.js", vitest: "vitest/vitest.mjs" };

const [tool, ...args] = process.argv.slice(2);
prepareSource();
runNode(`node_modules/${TOOLS[tool]}`, args);

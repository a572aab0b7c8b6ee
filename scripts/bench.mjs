/** `npm run bench`: prepares the source, then runs bench/main.ts through Vite, which reads TypeScript. */
import { join } from "node:path";
import { prepareSource, root, userFolder } from "./setup.mjs";

prepareSource();
const { runnerImport } = await import("vite");
const { module } = await runnerImport(join(root, "bench/main.ts"), { root, logLevel: "error" });
process.chdir(userFolder);
process.exitCode = await module.main(process.argv.slice(2));

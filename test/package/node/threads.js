import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import * as imported from "dikin/worker";

for (const { createSolver, readModel, solve } of [imported, createRequire(import.meta.url)("dikin/worker")]) {
  const model = await readModel(readFileSync("model.lp"));
  console.log(Math.round((await solve(model)).objective));
  // Never disposed.
  console.log(Math.round((await createSolver(model).solve()).objective));
}

setTimeout(() => {
  console.log("still alive");
  process.exit();
}, 5000).unref();

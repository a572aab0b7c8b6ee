import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, it } from "vitest";
import { checkout, run, runTool } from "./tools.js";

it("compiles and runs a program written against version 0.1.0", async () => {
  const folder = join(inject("project"), "released");
  cpSync(new URL("./released", import.meta.url), folder, { recursive: true });
  const compilerOptions = {
    strict: true,
    target: "es2022",
    module: "nodenext",
    lib: ["es2022"],
    types: [join(checkout, "node_modules/@types/node")],
    skipLibCheck: true,
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  expect(await runTool("typescript/bin/tsc", [], folder)).toBe("");
  expect(await run(process.execPath, ["program.js"], folder)).toBe("done\n");
});

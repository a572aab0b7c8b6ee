/** `npm run bench -- --units FOLDER…`: small models in other units must keep their answers. */
import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { type Model, readModel, solve } from "../../src/index.js";
import { type Expected, folderCases } from "../cases.js";
import { checkAnswer } from "../check.js";
import { CHANGES, changeUnits } from "../units.js";

/** Small models are those whose gzipped file is below this. */
const MOST_BYTES = 40_000;

const LEAST_PROVED = 0.98;

/** The widest match that the folders' tables allow, and the tolerance of the check in the first units. */
const MATCH = 1e-5;
const TOLERANCE = 1e-7;

/** Undefined if a finite bound would become infinite. Otherwise "proved", "unproved", or what is wrong. */
async function verdict(
  model: Model,
  expected: Expected,
  change: string,
  seed: number,
): Promise<string | undefined> {
  const changed = changeUnits(model, change, seed);
  if (!changed) return undefined;
  const answer = changed.back(await solve(changed.model, { backend: "cpu" }));
  if (!["optimal", "infeasible", "unbounded"].includes(answer.status)) return "unproved";
  if (answer.status !== expected.status) return `WRONG: ${answer.status}`;
  const { objective = answer.objective } = expected;
  if (Math.abs(answer.objective - objective) > MATCH * (1 + Math.abs(objective)))
    return `WRONG: ${answer.objective}`;
  const [fault] = checkAnswer(model, answer, TOLERANCE);
  return fault ? `WRONG: ${fault}` : "proved";
}

export async function main(folders: string[]): Promise<number> {
  const cases = folders
    .flatMap((folder) => folderCases(resolve(folder)))
    .filter(({ file }) => statSync(file).size < MOST_BYTES);
  if (cases.length === 0) {
    console.error("Usage: npm run bench -- --units FOLDER…");
    return 2;
  }
  const verdicts: string[] = [];
  for (const [seed, { name, file, expected }] of cases.entries()) {
    const model = await readModel(readFileSync(file));
    for (const change of Object.keys(CHANGES)) {
      const found = await verdict(model, expected, change, seed);
      if (found) verdicts.push(found);
      if (found && found !== "proved") console.log(`${name}, with ${change}: ${found}`);
    }
  }
  const proved = verdicts.filter((found) => found === "proved").length;
  const wrong = verdicts.filter((found) => found.startsWith("WRONG")).length;
  console.log(`${cases.length} models, ${verdicts.length} solves: ${proved} proved, ${wrong} wrong.`);
  return wrong === 0 && proved >= LEAST_PROVED * verdicts.length ? 0 : 1;
}

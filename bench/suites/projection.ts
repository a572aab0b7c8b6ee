/** `npm run bench -- --projection`: what a modest card is projected to take. docs/gpu.md gives the method. */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { openRuntime } from "../../test/support/runtime.js";
import { type Case, folderCases } from "../cases.js";
import { UsageError } from "../options.js";
import type { choice, Measured } from "../projection/child.js";
import { formatModel, formatSummary, type Projected } from "../projection/report.js";

const USAGE = `Usage: npm run bench -- --projection FOLDER... [options]

  --filter REGEX  only the models whose names match
  --auto          only those for which "auto" would take the modest card; with --list, only name them
  --tapes DIR     keep the recorded runs there, and reuse those that this code still repeats
  --repeats N     time the CPU back end and the host N times, and take the least (default 3)`;

const CHILD = new URL("../projection/child.ts", import.meta.url);
const MATCH = 1e-5;

type Listed = Case & { readonly file: string };

async function inChild<T = Measured>(name: string, ...args: unknown[]): Promise<T> {
  const session = await openRuntime("deno", CHILD);
  return session.call<T>(name, ...args).finally(() => session.close());
}

const isSameRun = (a: Measured, b: Measured): boolean =>
  a.objective === b.objective &&
  a.stats.gpuSolves === b.stats.gpuSolves &&
  a.stats.gpu?.dispatches === b.stats.gpu?.dispatches;

/** Plays the model's tape, after recording it if there is none that this code repeats to the bit. */
async function playTape({ name, file }: Listed, tapes: string): Promise<Measured> {
  const [tape, notes] = [join(tapes, `${name}.tape`), join(tapes, `${name}.json`)];
  if (existsSync(notes)) {
    const played = await inChild("play", file, tape);
    if (isSameRun(played, JSON.parse(readFileSync(notes, "utf8")))) return played;
  }
  const recorded = await inChild("record", file, tape);
  writeFileSync(notes, JSON.stringify(recorded));
  const played = await inChild("play", file, tape);
  if (isSameRun(played, recorded)) return played;
  throw new Error(`${name} did not repeat its recorded run.`);
}

async function project(model: Listed, tapes: string, repeats: number): Promise<Projected> {
  const [cpu, gpu]: Measured[][] = [[], []];
  for (let k = 0; k < repeats; k++) {
    gpu.push(await playTape(model, tapes));
    cpu.push(await inChild("onCpu", model.file));
  }
  const least = (runs: Measured[]): Measured => ({
    ...runs[0],
    seconds: Math.min(...runs.map(({ seconds }) => seconds)),
    bytes: Math.min(...runs.map(({ bytes }) => bytes)),
  });
  const { status, objective = NaN } = model.expected;
  const near =
    status !== "optimal" || Math.abs(gpu[0].objective - objective) <= MATCH * (1 + Math.abs(objective));
  const right = gpu[0].status === status && near && gpu[0].faults.length === 0;
  return { name: model.name, cpu: least(cpu), gpu: least(gpu), right };
}

async function takenByAuto(models: Listed[]): Promise<Listed[]> {
  const session = await openRuntime("deno", CHILD);
  const taken: Listed[] = [];
  try {
    for (const model of models) {
      const { backend, backendReason } = await session.call<Awaited<ReturnType<typeof choice>>>(
        "choice",
        model.file,
      );
      if (backendReason.includes("priced")) console.log(`${model.name}: ${backend}, ${backendReason}`);
      if (backend === "gpu") taken.push(model);
    }
  } finally {
    await session.close();
  }
  console.log(`"auto" takes the card for ${taken.length} of ${models.length} models.\n`);
  return taken;
}

function readArguments(args: string[]) {
  const [text, flag] = [{ type: "string" }, { type: "boolean" }] as const;
  const options = { filter: text, tapes: text, repeats: text, auto: flag, list: flag };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const filter = new RegExp(values.filter ?? "");
  const repeats = Number(values.repeats ?? 3);
  const models = positionals
    .flatMap((folder) => folderCases(resolve(folder)))
    .filter(({ name }) => filter.test(name));
  if (models.length === 0) throw new UsageError("No model is left to solve.");
  if (!Number.isInteger(repeats) || repeats < 1)
    throw new UsageError("--repeats takes a whole number, from 1.");
  return { ...values, repeats, models };
}

export async function main(args: string[]): Promise<number> {
  let options: ReturnType<typeof readArguments>;
  try {
    options = readArguments(args);
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${USAGE}`);
    return 2;
  }
  const models = options.auto ? await takenByAuto(options.models) : options.models;
  if (options.list || models.length === 0) return 0;
  const tapes = options.tapes ? resolve(options.tapes) : mkdtempSync(join(tmpdir(), "dikin-tapes-"));
  mkdirSync(tapes, { recursive: true });
  const rows: Projected[] = [];
  try {
    for (const model of models) {
      rows.push(await project(model, tapes, options.repeats));
      console.log(formatModel(rows[rows.length - 1]));
    }
  } finally {
    if (!options.tapes) rmSync(tapes, { recursive: true });
  }
  console.log(formatSummary(rows));
  return rows.every(({ right }) => right) ? 0 : 1;
}

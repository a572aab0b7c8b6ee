/** `npm run bench`: every solver on every model, each solver in a process of its own. */
import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import type { Adapter } from "../test/support/browser.js";
import { type Case, listCases } from "./cases.js";
import { type Options, readOptions, USAGE, UsageError } from "./options.js";
import { type Attempt, findAdapter, SolverProcess } from "./process.js";
import { formatRow, formatSummary, heading, summarise, type Summary } from "./report.js";
import { type Entry, reference, type Row, score } from "./score.js";
import { isOurs, LEADERS, type SolverName } from "./solvers/names.js";

const RESOLVES = 5;

/** How many times longer than its processor time a solve is allowed on the wall, on a busy machine. */
const BUSY_SLACK = 5;

/** Under --quick, a leading peer stops once it cannot be the fastest. The slack is for its coarser clock. */
function timeLimitFor(
  solver: SolverName,
  attempts: Map<SolverName, Attempt>,
  { expected }: Case,
  options: Options,
): number {
  const { timeLimit, cpuTime } = options.settings;
  if (!options.quick || !LEADERS.includes(solver)) return timeLimit;
  const known = reference(
    expected,
    [...attempts.values()].map(({ outcomes }) => outcomes[0]),
  );
  const earlier = LEADERS.flatMap((peer) => attempts.get(peer)?.outcomes[0] ?? []);
  const best = Math.min(...earlier.map((outcome) => score(outcome, known, options.match, timeLimit).charged));
  return Math.min(timeLimit, (1.1 * best + 0.05) * (cpuTime ? BUSY_SLACK : 1));
}

/** The rows of the run that --peers names. */
function readEarlierRows({ peers }: Options): Row[] {
  if (!peers) return [];
  try {
    return [...JSON.parse(readFileSync(peers, "utf8")).rows];
  } catch (error) {
    throw new UsageError(`${peers} is not a file that --json wrote: ${(error as Error).message}.`);
  }
}

function recalled(solver: SolverName, earlier: Row | undefined): Attempt | undefined {
  const entry = isOurs(solver) ? undefined : earlier?.entries[solver];
  return entry && { size: earlier?.size, outcomes: [entry, ...entry.resolves], peakBytes: entry.peakBytes };
}

async function runCase(
  model: Case,
  processes: SolverProcess[],
  options: Options,
  earlier?: Row,
): Promise<Row> {
  const { mode, settings, match } = options;
  const source = model.source();
  const attempts = new Map<SolverName, Attempt>();
  for (const child of processes) {
    const timeLimit = timeLimitFor(child.solver, attempts, model, options);
    attempts.set(
      child.solver,
      recalled(child.solver, earlier) ??
        (await child.attempt(source, { ...settings, timeLimit }, mode === "resolve" ? RESOLVES : 0)),
    );
    if (mode === "scaling") await child.close();
  }
  const all = [...attempts.values()];
  const expectedAt = (k: number) =>
    reference(
      model.expected,
      all.map(({ outcomes }) => outcomes[k]),
    );
  const entries = [...attempts].map(([solver, { outcomes, peakBytes }]): [SolverName, Entry] => {
    const [first, ...resolves] = outcomes.map((outcome, k) =>
      score(outcome, expectedAt(k), match, settings.timeLimit),
    );
    return [solver, { ...first, resolves, peakBytes }];
  });
  return { name: model.name, size: all.find(({ size }) => size)?.size, entries: Object.fromEntries(entries) };
}

/** Each job takes the next model and runs all solvers on it, so that they meet the same load. */
async function runAll(cases: Case[], adapter: Adapter, options: Options): Promise<Row[]> {
  const rows: Row[] = [];
  const earlier = new Map(readEarlierRows(options).map((row) => [row.name, row]));
  const queue = cases.entries();
  async function job(): Promise<void> {
    const processes = options.solvers.map((solver) => new SolverProcess(solver, options.runtime, adapter));
    try {
      for (const [k, model] of queue) {
        rows[k] = await runCase(model, processes, options, earlier.get(model.name));
        console.log(formatRow(rows[k], options));
      }
    } finally {
      await Promise.all(processes.map((child) => child.close()));
    }
  }
  await Promise.all(Array.from({ length: options.jobs }, job));
  return rows;
}

function withoutGpu(options: Options): Options {
  if (!options.solvers.includes("gpu")) return options;
  const problem = `There is no WebGPU adapter in ${options.runtime}`;
  if (options.solversNamed) throw new UsageError(`${problem}. Try --runtime chromium, which brings its own.`);
  console.log(`${problem}, so the GPU is left out. --runtime chromium brings its own.`);
  return { ...options, solvers: options.solvers.filter((solver) => solver !== "gpu") };
}

function shortfalls({ totals }: Summary, { require }: Options): string[] {
  return totals
    .filter(({ solver }) => isOurs(solver))
    .flatMap(({ solver, wrong, solved, models }) => {
      const needed = require === "all" ? models : (require ?? 0);
      if (wrong > 0) return [`${solver} gave ${wrong} wrong answers.`];
      return solved < needed ? [`${solver} solved ${solved} models, not the ${needed} required.`] : [];
    });
}

async function run(asked: Options): Promise<number> {
  const cases = listCases(asked);
  const adapter = asked.solvers.includes("gpu") ? await findAdapter(asked.runtime) : "none";
  const options = adapter === "none" ? withoutGpu(asked) : asked;
  const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.versions.node}`;
  console.log(`${cases.length} models in ${options.runtime}, ${options.jobs} at a time, on ${machine}\n`);
  console.log(heading(options));
  const rows = await runAll(cases, adapter, options);
  const summary = summarise(rows, options);
  console.log(formatSummary(rows, summary, options));
  if (options.json) {
    const record = { machine, options: { ...options, filter: options.filter.source }, summary, rows };
    writeFileSync(options.json, `${JSON.stringify(record, null, 1)}\n`);
  }
  const problems = shortfalls(summary, options);
  for (const problem of problems) console.error(`\n${problem}`);
  return problems.length > 0 ? 1 : 0;
}

/** Returns the exit code. */
export async function main(args: string[]): Promise<number> {
  try {
    const options = readOptions(args);
    if (!options.help) return await run(options);
    console.log(USAGE);
    return 0;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    console.error(`${error.message} See npm run bench -- --help.`);
    return 2;
  }
}

/** The benchmark's text: a line for each model as it finishes, then the summary. */
import type { Options } from "./options.js";
import {
  BEST,
  compare,
  type Entry,
  FASTEST,
  type Rival,
  type Row,
  type Score,
  shiftedMean,
} from "./score.js";
import { isOurs, LEADERS, type SolverName } from "./solvers/names.js";

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const time = (seconds: number) =>
  seconds < 1 ? `${(1000 * seconds).toFixed(seconds < 0.01 ? 2 : 1)} ms` : `${seconds.toFixed(2)} s`;
const times = (ratio: number) =>
  Number.isFinite(ratio) ? `${ratio.toPrecision(ratio < 999 ? 3 : 6)}x` : "-";
const percent = (share: number) => `${(100 * share).toFixed(0)}%`;
const megabytes = (bytes: number) => (bytes > 0 ? `${(bytes / 1e6).toFixed(0)} MB` : "-");

/** Names come from files, which must not drive the terminal. */
const printable = (text: string) => text.replace(/\p{Cc}/gu, "?");

function line(name: string, sizes: (string | number)[], cells: string[]): string {
  const sizeText = sizes.map((size) => String(size).padStart(9)).join("");
  return name.padEnd(24) + sizeText + cells.map((text) => ` ${text.padStart(19)}`).join("");
}

export const heading = ({ solvers }: Options) => line("model", ["rows", "columns", "nonzeros"], solvers);

const resolveTime = ({ resolves, charged }: Entry) =>
  resolves.length > 0 ? sum(resolves.map((again) => again.charged)) / resolves.length : charged;

function cell(entry: Entry, { mode }: Options): string {
  if (entry.verdict === "declined") return "-";
  if (entry.verdict === "wrong") return "WRONG";
  if (entry.verdict === "failed") return entry.status;
  if (mode === "resolve") return `${time(entry.seconds)}, ${time(resolveTime(entry))}`;
  if (mode === "scaling") return `${time(entry.seconds)}, ${megabytes(entry.peakBytes)}`;
  if (entry.stats?.solvedBy === "simplex") return `${time(entry.seconds)} (${entry.stats.pivots} p)`;
  return time(entry.seconds) + (entry.iterations === undefined ? "" : ` (${entry.iterations})`);
}

export function formatRow({ name, size, entries }: Row, options: Options): string {
  const sizes = size ? [size.rows, size.columns, size.nonzeros] : ["-", "-", "-"];
  const noteworthy = ({ verdict, note }: Score) => note && (verdict === "wrong" || verdict === "failed");
  const notes = Object.entries(entries).flatMap(([solver, entry]) =>
    [entry, ...entry.resolves]
      .filter(noteworthy)
      .map(({ status, note }) => `    ${solver}: ${status}: ${note}`),
  );
  const cells = options.solvers.map((solver) => cell(entries[solver]!, options));
  return [line(name, sizes, cells), ...notes].map(printable).join("\n");
}

const entriesOf = (rows: Row[], solver: SolverName) =>
  rows.flatMap(({ entries }) => entries[solver] ?? []).filter(({ verdict }) => verdict !== "declined");

const leadersOf = (solvers: SolverName[]) => solvers.filter((solver) => LEADERS.includes(solver));

/** Under --quick the times of each leading peer but the first are cut short, so they count only through the best. */
const isCutShort = (solver: SolverName, { quick, solvers }: Options) =>
  quick && leadersOf(solvers).indexOf(solver) > 0;

function totalsOf(rows: Row[], solver: SolverName, options: Options) {
  const entries = entriesOf(rows, solver);
  const all = entries.map((entry) => [entry, ...entry.resolves]);
  const mean = (seconds: number[]) => shiftedMean(seconds, options.shiftSeconds);
  return {
    solver,
    models: entries.length,
    solved: all.filter((scores) => scores.every(({ verdict }) => verdict === "solved")).length,
    wrong: all.filter((scores) => scores.some(({ verdict }) => verdict === "wrong")).length,
    meanSeconds: isCutShort(solver, options) ? NaN : mean(entries.map(({ charged }) => charged)),
    meanResolveSeconds: options.mode === "resolve" ? mean(entries.map(resolveTime)) : undefined,
    peakBytes: Math.max(0, ...entries.map(({ peakBytes }) => peakBytes)),
  };
}

export function summarise(rows: Row[], options: Options) {
  const { solvers, shiftSeconds } = options;
  const rivals: Rival[] = solvers.filter((solver) => !isOurs(solver) && !isCutShort(solver, options));
  const hasClarabel = solvers.includes("clarabel");
  const hasBothMethods = solvers.includes("highs") && solvers.includes("highs-ipm");
  if (hasBothMethods && !(hasClarabel && options.quick)) rivals.push(BEST);
  if (hasClarabel && leadersOf(solvers).length > 1) rivals.push(FASTEST);
  return {
    totals: solvers.map((solver) => totalsOf(rows, solver, options)).filter(({ models }) => models > 0),
    comparisons: solvers
      .filter(isOurs)
      .flatMap((ours) => rivals.map((rival) => compare(rows, ours, rival, shiftSeconds)))
      .filter(({ models }) => models > 0),
  };
}

export type Summary = ReturnType<typeof summarise>;

/** Each model weighs the same, as it does in a geometric mean. */
function phaseLines(solver: SolverName, entries: Entry[]): string[] {
  const clocks = entries.flatMap(({ stats }) => (stats && stats.seconds.total > 0 ? [stats.seconds] : []));
  if (clocks.length === 0) return [];
  const phases = ["presolve", "analyse", "factor", "solve"] as const;
  const shares = phases.map(
    (phase) => sum(clocks.map((clock) => clock[phase] / clock.total)) / clocks.length,
  );
  const parts = phases.map((phase, k) => `${phase} ${percent(shares[k])}`).join(", ");
  return [`${solver}, mean share of a solve: ${parts}, the rest ${percent(1 - sum(shares))}`];
}

function gpuLines(entries: Entry[]): string[] {
  const runs = entries.flatMap(({ stats, iterations = 0 }) =>
    stats?.gpu ? [{ ...stats, ...stats.gpu, iterations }] : [],
  );
  if (runs.length === 0) return [];
  const total = (of: (run: (typeof runs)[number]) => number) => sum(runs.map(of));
  const each = (of: (run: (typeof runs)[number]) => number) =>
    (total(of) / total((run) => run.iterations)).toFixed(1);
  const share = total((run) => run.gpuSolves) / total((run) => run.gpuSolves + run.cpuSolves);
  const worst = Math.max(...runs.map((run) => run.readBacks / Math.max(1, run.iterations)));
  return [
    `gpu: ${runs[0].adapter}${runs[0].software ? ", a software adapter whose times say nothing of a real GPU" : ""}`,
    `gpu solved ${(100 * share).toFixed(1)}% of the systems itself, and all of them on ${total((run) => Number(run.cpuSolves === 0))} of ${runs.length} models`,
    `gpu, per iteration: ${each((run) => run.readBacks)} read-backs (${worst.toFixed(1)} on the worst model), ` +
      `${each((run) => run.dispatches)} dispatches, ${each((run) => run.cgIterations)} CG iterations, ` +
      `${each((run) => (run.bytesUploaded + run.bytesDownloaded) / 1e3)} kB moved`,
  ];
}

function scalingLines(rows: Row[], { solvers }: Options): string[] {
  const [small, large] = [rows[0], rows[rows.length - 1]];
  return solvers.flatMap((solver) => {
    const [before, after] = [small.entries[solver]!, large.entries[solver]!];
    if (before.verdict !== "solved" || after.verdict !== "solved") return [];
    const growth = `${large.name} takes ${times(after.charged / before.charged)} the time of ${small.name}`;
    const against = (["highs", BEST] as const)
      .map((rival) => compare([large], solver, rival, 0))
      .filter(({ models }) => isOurs(solver) && models > 0)
      .map(({ rival, speedUp }) => `, at ${times(speedUp)} the speed of ${rival}`);
    return [`${solver}: ${growth}, in ${megabytes(after.peakBytes)}${against.join("")}`];
  });
}

function lossLines({ comparisons }: Summary): string[] {
  const toughest = [FASTEST, BEST, ...LEADERS].find((name) =>
    comparisons.some(({ rival }) => rival === name),
  );
  return comparisons
    .filter(({ rival }) => rival === toughest)
    .map(({ ours, rival, losses, models }) => {
      const list = losses
        .map(({ name, our, their }) => `${printable(name)} ${times(our / their)}`)
        .join(", ");
      return `${ours} is slower than ${rival} on ${losses.length} of ${models}${list && `: ${list}`}`;
    });
}

export function formatSummary(rows: Row[], summary: Summary, options: Options): string {
  const { mode, solvers, shiftSeconds, settings } = options;
  const totals = summary.totals.map(({ solver, solved, models, wrong, meanSeconds, peakBytes }) =>
    line(
      solver,
      [`${solved}/${models}`, wrong],
      [Number.isNaN(meanSeconds) ? "cut short" : time(meanSeconds), megabytes(peakBytes)],
    ),
  );
  const ratios = summary.comparisons.map(
    ({ ours, rival, speedUp, models, unshifted, bothSolve, worst }) =>
      `${ours} runs at ${times(speedUp)} the speed of ${rival} (${models} models): ${times(unshifted)} with no shift, ` +
      `${times(bothSolve.speedUp)} on the ${bothSolve.models} that both solve, ` +
      `${times(worst.their / worst.our)} at worst (${printable(worst.name)})`,
  );
  const resolves = summary.totals.flatMap(({ solver, meanSeconds, meanResolveSeconds: again }) =>
    again === undefined
      ? []
      : [`${solver} re-solves in ${time(again)}, ${times(meanSeconds / again)} the speed of its first solve`],
  );
  const blocks = [
    [
      `Geometric means shifted by ${1000 * shiftSeconds} ms; a failure is charged ${settings.timeLimit} s.`,
      line("solver", ["solved", "wrong"], ["mean time", "peak memory"]),
      ...totals,
    ],
    mode === "scaling" ? scalingLines(rows, options) : [...ratios, ...resolves],
    lossLines(summary),
    solvers.flatMap((solver) => phaseLines(solver, entriesOf(rows, solver))),
    gpuLines(entriesOf(rows, "gpu")),
  ];
  return blocks
    .filter((block) => block.length > 0)
    .map((block) => `\n${block.join("\n")}`)
    .join("\n");
}

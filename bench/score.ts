/** From outcomes to verdicts, charged times and their means. */
import type { Expected } from "./cases.js";
import type { Outcome, Size } from "./child.js";
import { LEADERS, type SolverName } from "./solvers/names.js";

export interface Score extends Outcome {
  /** `"failed"` claims nothing, or comes late. `"wrong"` is a claim that a check refutes. */
  readonly verdict: "solved" | "failed" | "wrong" | "declined";
  /** The time that counts: the limit, unless it is solved. */
  readonly charged: number;
}

/** One solver on one model. */
export interface Entry extends Score {
  readonly peakBytes: number;
  readonly resolves: Score[];
}

export interface Row {
  readonly name: string;
  readonly size: Size | undefined;
  readonly entries: Partial<Record<SolverName, Entry>>;
}

const CLAIMS = ["optimal", "infeasible", "unbounded"];

/** The optimum to compare with: the listed one, or else the first that is proved. */
export function reference(expected: Expected, outcomes: (Outcome | undefined)[]): Expected {
  const proof = outcomes.find((outcome) => outcome?.status === "optimal" && outcome.proved);
  return { ...expected, objective: expected.objective ?? proof?.objective };
}

function verdictOf(outcome: Outcome, expected: Expected, match: number): Pick<Score, "verdict" | "note"> {
  const { status, objective = NaN, faults = [], note } = outcome;
  if (status === "declined") return { verdict: "declined", note };
  if (!CLAIMS.includes(status)) return { verdict: status === expected.status ? "solved" : "failed", note };
  if (status !== expected.status) return { verdict: "wrong", note: `expected ${expected.status}` };
  if (faults.length > 0) return { verdict: "wrong", note: faults.join("; ") };
  if (status !== "optimal") return { verdict: "solved" };
  if (expected.objective === undefined) return { verdict: "failed", note: "no answer proves the optimum" };
  if (Math.abs(objective - expected.objective) <= match * (1 + Math.abs(expected.objective)))
    return { verdict: "solved" };
  return { verdict: "wrong", note: `objective ${objective}, expected ${expected.objective}` };
}

export function score(outcome: Outcome, expected: Expected, match: number, timeLimit: number): Score {
  const judged = { ...outcome, ...verdictOf(outcome, expected, match) };
  if (judged.verdict !== "solved") return { ...judged, charged: timeLimit };
  if (outcome.seconds > timeLimit)
    return { ...judged, status: "time-limit", verdict: "failed", charged: timeLimit };
  return { ...judged, charged: outcome.seconds };
}

/** exp(mean of ln(t + shift)) - shift. The shift keeps the quickest models from deciding the mean. */
export function shiftedMean(times: number[], shift: number): number {
  return Math.exp(times.reduce((sum, time) => sum + Math.log(time + shift), 0) / times.length) - shift;
}

/** The better of the two methods of `highs`, model by model. */
export const BEST = "highs-best";

/** The fastest of the leading peers, model by model. */
export const FASTEST = "the fastest peer";

export type Rival = SolverName | typeof BEST | typeof FASTEST;

/** The rival's quickest entry: undefined where it was not given the model. */
function entryOf({ entries }: Row, rival: Rival): Entry | undefined {
  const solvers = rival === BEST ? (["highs", "highs-ipm"] as const) : rival === FASTEST ? LEADERS : [rival];
  const given = solvers
    .flatMap((solver) => entries[solver] ?? [])
    .filter(({ verdict }) => verdict !== "declined");
  return given.sort((a, b) => a.charged - b.charged)[0];
}

/** How many times faster `ours` is than `rival`, over the models that both were given, and over those that both solve. */
export function compare(rows: Row[], ours: SolverName, rival: Rival, shift: number) {
  const pairs = rows.flatMap((row) => {
    const [our, their] = [entryOf(row, ours), entryOf(row, rival)];
    return our && their ? [{ name: row.name, our, their }] : [];
  });
  const speedUpOn = (some: typeof pairs, by = shift) => {
    const times = (side: "our" | "their") => some.map((pair) => pair[side].charged);
    return shiftedMean(times("their"), by) / shiftedMean(times("our"), by);
  };
  const solved = pairs.filter(({ our, their }) => our.verdict === "solved" && their.verdict === "solved");
  const charged = pairs.map(({ name, our, their }) => ({ name, our: our.charged, their: their.charged }));
  charged.sort((a, b) => a.their / a.our - b.their / b.our);
  return {
    ours,
    rival,
    models: pairs.length,
    speedUp: speedUpOn(pairs),
    unshifted: speedUpOn(pairs, 0),
    bothSolve: { models: solved.length, speedUp: speedUpOn(solved) },
    worst: charged[0],
    losses: charged.filter(({ our, their }) => our > their),
  };
}

/** A batch's answers, held against those of npm `highs` and against the benchmark's own check. */
import { solve } from "../../../src/index.js";
import { checkAnswer, checkFeasible } from "../../check.js";
import { highs } from "../../solvers/highs.js";
import type { TimedAnswer } from "../../solvers/types.js";
import { modelAt, type Problems } from "./problems.js";

const PROVED = ["optimal", "infeasible", "unbounded"];

export interface Answers {
  readonly status: readonly string[];
  readonly objective: ArrayLike<number>;
  readonly x: Float64Array | Float32Array;
  readonly rowDuals: Float64Array | Float32Array;
}

export interface Agreement {
  proved: number;
  /** Claims that `highs` does not confirm, and the general solver does. */
  unconfirmed: number;
  readonly faults: string[];
}

let peer: ReturnType<typeof highs> | undefined;

/** Each answer's time is that of the solve alone, without passing the model. */
export async function askHighs(problems: Problems): Promise<TimedAnswer[]> {
  const contender = await (peer ??= highs("default"));
  const answers: TimedAnswer[] = [];
  for (let k = 0; k < problems.count; k++) {
    const failed = { status: "error", objective: NaN, x: [], seconds: NaN };
    answers.push(await contender.solve(modelAt(problems, k), { timeLimit: 2 }).catch(() => failed));
  }
  return answers;
}

/**
 * `tolerance` is that of the answers' promise, and `match` how near the objectives must be. Where `highs` reaches no
 * verdict or another one, our general solver has the casting vote: it shares no iteration with a batch.
 */
export async function compareAnswers(
  problems: Problems,
  answers: Answers,
  theirs: readonly TimedAnswer[],
  { tolerance, match }: { tolerance: number; match: number },
): Promise<Agreement> {
  const { numCols, numRows } = problems.model;
  const agreement: Agreement = { proved: 0, unconfirmed: 0, faults: [] };
  for (const [k, status] of answers.status.entries()) {
    if (!PROVED.includes(status)) continue;
    agreement.proved++;
    const model = modelAt(problems, k);
    const objective = answers.objective[k];
    const x = answers.x.subarray(k * numCols, (k + 1) * numCols);
    const rowDuals = answers.rowDuals.subarray(k * numRows, (k + 1) * numRows);
    const agrees = (other: Pick<TimedAnswer, "status" | "objective">): boolean =>
      other.status === status &&
      (status !== "optimal" || Math.abs(objective - other.objective) <= match * (1 + Math.abs(objective)));
    const faults =
      status === "optimal" ? checkAnswer(model, { status, objective, x, rowDuals }, tolerance) : [];
    if (status === "unbounded") faults.push(...checkFeasible(model, x, tolerance));
    if (!agrees(theirs[k])) {
      if (agrees(await solve(model, { backend: "cpu" }))) agreement.unconfirmed++;
      else
        faults.push(
          `${status} at ${objective}, but highs says ${theirs[k].status} at ${theirs[k].objective}`,
        );
    }
    if (faults.length > 0) agreement.faults.push(`${problems.name}, problem ${k}: ${faults[0]}`);
  }
  return agreement;
}

/**
 * A minimal set of constraints that cannot all hold. When the dual simplex method proves infeasibility, its proof
 * involves one basic variable and some nonbasic ones. The latter's constraints are linearly independent, so in exact
 * arithmetic that set is minimal already. Rounding can add members, so each is then taken out in turn: it stays if
 * the rest have a checked feasible point, and goes if they have a checked proof of their own. That takes a pivot or so.
 */
import { crossoverAllowance, sizeOf } from "../../cost/simplex.js";
import { DikinError } from "../../errors.js";
import type { Problem } from "../../model/problem.js";
import type { Conflict } from "../../result.js";
import { selectColumns, transpose } from "../../sparse/csc.js";
import { ROUNDING, transposedTerms } from "../../verify/optimality.js";
import { Engine } from "../../vertex/engine.js";
import { FROM_HELD, FROM_STATUS } from "../../vertex/port.js";
import { Cache } from "../cache.js";
import { Pipeline } from "../pipeline.js";
import type { Run } from "../run.js";
import { prove, type Proof } from "./prove.js";
import { inTime } from "./vertices.js";

const KINDS = ["rows", "colLower", "colUpper"] as const;
type Kind = (typeof KINDS)[number];
type Side = "colLower" | "colUpper" | "rowLower" | "rowUpper";

/** In allowances of a crossover: once there is a set to return, the time limit is what should end the search. */
const PATIENT = 1000;

export async function conflictOf(given: Problem, run: Run): Promise<Conflict | undefined> {
  run.budget.throwIfAborted();
  const problem = { ...given, hessian: undefined, cost: new Float64Array(given.cost.length), offset: 0 };
  const crossed = crossedPair(problem);
  if (crossed) return crossed;
  const verdict = await inTime(decide(problem, run));
  if (verdict?.feasible) return undefined;
  if (!verdict?.farkas) {
    const cause = verdict ? "Rounding left it in doubt" : "The time ran out before it was known";
    throw new DikinError("undecided", `${cause} whether the model is feasible.`);
  }
  const conflict = membersOf(problem, verdict.farkas);
  conflict.minimal = (await inTime(filter(problem, conflict, run))) ?? false;
  return conflict;
}

function crossedPair({ colLower, colUpper, rowLower, rowUpper }: Problem): Conflict | undefined {
  const j = colLower.findIndex((lower, k) => lower > colUpper[k]);
  if (j >= 0) return { rows: [], colLower: [j], colUpper: [j], minimal: true };
  const i = rowLower.findIndex((lower, k) => lower > rowUpper[k]);
  return i < 0 ? undefined : { rows: [i], colLower: [], colUpper: [], minimal: true };
}

/** Lends `use` a way to solve problems with this one's matrix, each from the basis of the last. */
async function withSimplex<T>(
  { matrix }: Problem,
  run: Run,
  use: (solve: (problem: Problem, effort: number) => Promise<Proof>) => Promise<T>,
): Promise<T> {
  const { budget, stats, settings } = run;
  const work = crossoverAllowance(sizeOf(matrix));
  const engine = await Engine.open(matrix);
  let task = FROM_STATUS;
  try {
    return await use(async (problem, effort) => {
      if (budget.due()) await budget.pause();
      engine.load(problem);
      const proof = await prove(engine, problem, task, settings.tolerance, {
        budget,
        stats,
        work: effort * work,
      });
      task = FROM_HELD;
      return proof;
    });
  } finally {
    engine.release();
  }
}

/** By pivots if they are quick, since their proof is the nearer to minimal, and else by the interior method. */
async function decide(problem: Problem, run: Run): Promise<{ feasible: boolean; farkas?: Float64Array }> {
  const proof = await withSimplex(problem, run, (solve) => solve(problem, 1));
  if (proof.point ?? proof.farkas) return { feasible: !proof.farkas, farkas: proof.farkas };
  const cache = new Cache();
  try {
    const { status, farkas } = await new Pipeline({ problem, sign: 1, warnings: [] }, {}, cache, run).solve();
    return { feasible: status === "optimal", farkas };
  } finally {
    cache.dispose();
  }
}

/** The rows and bounds that a Farkas vector combines. */
function membersOf({ matrix, colLower, colUpper }: Problem, farkas: Float64Array): Conflict {
  const members: Conflict = { rows: [], colLower: [], colUpper: [], minimal: false };
  farkas.forEach((y, i) => y !== 0 && members.rows.push(i));
  const { sums, sizes } = transposedTerms(matrix, farkas);
  sums.forEach((sum, j) => {
    if (sum > ROUNDING * sizes[j] && colUpper[j] < Infinity) members.colUpper.push(j);
    if (-sum > ROUNDING * sizes[j] && colLower[j] > -Infinity) members.colLower.push(j);
  });
  return members;
}

/** Takes from `conflict` all that it can do without. It is a proved conflict at every pause. True if it is then minimal. */
async function filter(problem: Problem, conflict: Conflict, run: Run): Promise<boolean> {
  // Only the set's own rows, and the columns in them, are worked on.
  const rows = Int32Array.from(conflict.rows);
  const narrow = transpose(selectColumns(transpose(problem.matrix), rows));
  const columns = Int32Array.from(problem.cost.keys()).filter((j) => narrow.starts[j + 1] > narrow.starts[j]);
  const matrix = selectColumns(narrow, columns);
  const placeOf = { rows: placesIn(rows), colLower: placesIn(columns), colUpper: placesIn(columns) };
  const bounds = (field: Side, kind: Kind, lines: Int32Array, skipped: number): Float64Array => {
    const values = new Float64Array(lines.length).fill(field.endsWith("Lower") ? -Infinity : Infinity);
    for (const k of conflict[kind]) if (k !== skipped) values[placeOf[kind][k]] = problem[field][k];
    return values;
  };
  const without = (left: Kind, member: number): Problem => {
    const skipped = (kind: Kind): number => (kind === left ? member : -1);
    return {
      ...problem,
      matrix,
      cost: problem.cost.subarray(0, columns.length),
      colLower: bounds("colLower", "colLower", columns, skipped("colLower")),
      colUpper: bounds("colUpper", "colUpper", columns, skipped("colUpper")),
      rowLower: bounds("rowLower", "rows", rows, skipped("rows")),
      rowUpper: bounds("rowUpper", "rows", rows, skipped("rows")),
    };
  };
  return withSimplex({ ...problem, matrix }, run, async (solve) => {
    const doubtful: [Kind, number][] = [];
    for (const kind of KINDS) {
      for (const member of conflict[kind]) {
        if (!conflict[kind].includes(member)) continue;
        const rest = without(kind, member);
        const { point, farkas } = await solve(rest, PATIENT);
        if (!point && !farkas) doubtful.push([kind, member]);
        if (!farkas) continue;
        const found = membersOf(rest, farkas);
        for (const each of KINDS)
          conflict[each] = found[each].map((k) => (each === "rows" ? rows : columns)[k]);
      }
    }
    return !doubtful.some(([kind, member]) => conflict[kind].includes(member));
  });
}

function placesIn(ascending: Int32Array): Int32Array {
  const places = new Int32Array((ascending.at(-1) ?? 0) + 1);
  ascending.forEach((k, place) => (places[k] = place));
  return places;
}

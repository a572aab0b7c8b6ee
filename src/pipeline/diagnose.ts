/** The search for a proof that a problem has no optimum. Feasibility comes first: without it a ray means nothing. */
import type { Problem } from "../model/problem.js";
import type { Solution } from "../model/types.js";
import type { Residuals } from "../result.js";
import type { Run } from "./run.js";
import { provenFarkas, provenRay } from "../verify/certificates.js";
import { accuracy, assess, productTerms, ROUNDING } from "../verify/optimality.js";
import { Attempt, type Strategy } from "./attempt.js";
import { elasticProblem, nearestPointProblem, rayProblem } from "./auxiliary.js";
import type { Goal } from "./goal.js";
import { unreduced } from "./reduce.js";
import { Cache } from "./cache.js";

export type Diagnosis =
  | { readonly status: "infeasible"; readonly farkas: Float64Array }
  | { readonly status: "unbounded"; readonly x: Float64Array; readonly ray: Float64Array };

/** A goal that is met as soon as `settles` accepts a point. */
class Search implements Goal {
  met = false;
  private readonly settles: (solution: Solution) => boolean;

  constructor(settles: (solution: Solution) => boolean) {
    this.settles = settles;
  }

  wants({ gap }: Residuals): boolean {
    return gap < 1e-2;
  }

  offer(solution: Solution): boolean {
    this.met ||= this.settles(solution);
    return this.met;
  }
}

/** Makes a second, cautious attempt if the first falls short. */
async function search(problem: Problem, goal: Goal, report: Strategy["report"], run: Run): Promise<void> {
  const cache = new Cache();
  try {
    for (let caution = 0; caution <= 1 && !goal.met; caution++) {
      const strategy: Strategy = { method: "primal-dual", caution, mayDiverge: false, report };
      const stop = await Attempt.with(unreduced(problem), cache, goal, strategy, run, (attempt) =>
        attempt.solve(),
      );
      if (stop === "iteration-limit") return;
    }
  } finally {
    cache.dispose();
  }
}

/** True if no row misses by more than `tolerance` of 1 + its bound, or by rounding: a huge x earns no more. */
function isFeasible(problem: Problem, x: Float64Array, tolerance: number): boolean {
  const { sums, sizes } = productTerms(problem.matrix, x);
  return sums.every((value, i) => {
    const nearest = Math.min(Math.max(value, problem.rowLower[i]), problem.rowUpper[i]);
    return Math.abs(value - nearest) <= tolerance * (1 + Math.abs(nearest)) + ROUNDING * sizes[i];
  });
}

/** `knownRay` is an improving ray that is already proved. Undefined means that nothing could be shown. */
export async function diagnose(
  problem: Problem,
  knownRay: Float64Array | undefined,
  report: Strategy["report"],
  run: Run,
): Promise<Diagnosis | undefined> {
  // A loose tolerance would let a slightly infeasible model pass as unbounded.
  const tolerance = Math.min(run.settings.tolerance, 1e-9);
  const found: { farkas?: Float64Array; x?: Float64Array; ray?: Float64Array } = { ray: knownRay };
  const feasibility = new Search(({ x, y }) => {
    found.farkas = provenFarkas(problem, y);
    const point = x.slice(0, problem.matrix.numCols);
    if (isFeasible(problem, point, tolerance)) found.x = point;
    return Boolean(found.farkas ?? found.x);
  });
  await search(elasticProblem(problem), feasibility, report, run);
  if (!feasibility.met) await search(nearestPointProblem(problem), feasibility, report, run);
  if (found.farkas) return { status: "infeasible", farkas: found.farkas };
  if (!found.x) return undefined;

  if (!found.ray) {
    const directions = rayProblem(problem);
    const descent = new Search((solution) => {
      found.ray = provenRay(problem, solution.x);
      if (found.ray) return true;
      const { objective, residuals } = assess(directions, solution);
      return accuracy(residuals) <= tolerance && objective > -tolerance;
    });
    await search(directions, descent, report, run);
  }
  return found.ray && { status: "unbounded", x: found.x, ray: found.ray };
}

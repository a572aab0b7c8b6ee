import type { Problem } from "../model/problem.js";
import type { Solution } from "../model/types.js";
import type { Residuals } from "../result.js";
import { accuracy, assess, type Assessment } from "../verify/optimality.js";

/** What an attempt is for. It judges points on the problem as it was before presolve and scaling. */
export interface Goal {
  readonly met: boolean;
  /** Whether an iterate with these estimates is worth restoring and judging. */
  wants(estimates: Residuals): boolean;
  /** Judges a point, and says whether it is the best so far. */
  offer(solution: Solution): boolean;
}

/** Below this, the difference between two points' residuals is rounding. */
const EXACT = 1e-14;

/** An optimum of a problem. It keeps the best point offered. */
export class Optimum implements Goal {
  private readonly problem: Problem;
  private readonly tolerance: number;
  private bestAccuracy = Infinity;
  best: Assessment | undefined;

  constructor(problem: Problem, tolerance: number) {
    this.problem = problem;
    this.tolerance = tolerance;
  }

  get met(): boolean {
    return this.bestAccuracy <= this.tolerance;
  }

  wants({ primal, dual, gap }: Residuals): boolean {
    return gap <= 3 * this.tolerance && Math.max(primal, dual) <= 1e3 * this.tolerance;
  }

  offer(solution: Solution): boolean {
    const assessment = assess(this.problem, solution);
    const reached = accuracy(assessment.residuals);
    if (reached === Infinity || reached > Math.max(this.bestAccuracy, Math.min(EXACT, this.tolerance)))
      return false;
    this.best = assessment;
    this.bestAccuracy = reached;
    return true;
  }
}

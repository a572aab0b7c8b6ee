/** From a checked model to a result: sift or presolve, iterate, and on trouble diagnose and try again with more care. */
import { TimeUp } from "../budget.js";
import type { Stop } from "../method/loop.js";
import { checkConvex } from "./convexity.js";
import { crossedBounds, type Names } from "../model/crossed.js";
import type { Problem } from "../model/problem.js";
import { withoutProhibitive } from "../model/prohibitive.js";
import type { CheckedModel, Solution } from "../model/types.js";
import { checkStart } from "../options.js";
import type { Reduction } from "../presolve/types.js";
import type { Iteration, Result, Status } from "../result.js";
import type { Run } from "./run.js";
import { isWide, Sifting } from "./sifting/sift.js";
import type { Csc } from "../sparse/csc.js";
import { chooseNamedBackend } from "./backend/choose.js";
import { provenFarkas, provenRay } from "../verify/certificates.js";
import { assess } from "../verify/optimality.js";
import { Attempt, type Strategy } from "./attempt.js";
import { diagnose } from "./diagnose.js";
import { Optimum } from "./goal.js";
import { presolved, unreduced } from "./reduce.js";
import { report, type Outcome } from "./report.js";

import type { Workspace } from "./workspace.js";

export class Pipeline {
  private readonly model: CheckedModel;
  private readonly names: Names;
  private readonly problem: Problem;
  private readonly start: Float64Array | undefined;
  private readonly workspace: Workspace;
  private readonly run: Run;
  private readonly optimum: Optimum;
  private readonly sifts: boolean;
  /** The attempt that last reported an iterate of the caller's problem. */
  private latest: Attempt | undefined;

  constructor(model: CheckedModel, names: Names, workspace: Workspace, run: Run) {
    this.model = model;
    this.problem = model.problem;
    this.names = names;
    this.start = checkStart(run.settings.start, model.problem.matrix.numCols);
    this.workspace = workspace;
    this.run = run;
    this.optimum = new Optimum(model.problem, run.settings.tolerance);
    this.sifts = run.settings.sift && isWide(model.problem.matrix);
  }

  async solve(): Promise<Result> {
    const { run } = this;
    run.budget.throwIfAborted();
    await chooseNamedBackend(run);
    let outcome: Outcome;
    try {
      outcome = await this.decide();
    } catch (error) {
      if (!(error instanceof TimeUp)) throw error;
      outcome = this.optimum.met ? this.best("optimal") : this.last("time-limit");
    }
    run.budget.throwIfAborted();
    if (this.sifts && this.workspace.trail && outcome.status === "optimal")
      this.workspace.history.remember(outcome.point);
    return report(this.model, outcome, run);
  }

  private async decide(): Promise<Outcome> {
    const { problem, run, workspace } = this;
    if (problem.hessian) {
      workspace.convexity ??= await this.checkConvexity(problem.hessian);
      run.warnings.push(...workspace.convexity);
    }
    const crossed = crossedBounds(problem, this.names);
    if (crossed) {
      run.warnings.push(crossed);
      return this.last("infeasible");
    }
    if (run.budget.due()) await run.budget.pause();
    if (this.sifts) {
      await new Sifting(problem, workspace, this.optimum, this.hear, run).solve();
      if (this.optimum.met) return this.best("optimal");
      if (this.latest && run.iterations >= run.settings.maxIterations) return this.last("iteration-limit");
      run.planned = false;
    }

    const reduced = await presolved(problem, run);
    let farkas = reduced.kind === "infeasible" ? provenFarkas(problem, reduced.farkas) : undefined;
    const ray = reduced.kind === "improving-ray" ? provenRay(problem, reduced.ray) : undefined;

    let stop: Stop = "diverged";
    if (!farkas && !ray) {
      stop = await this.attempt(reduced.kind === "reduced" ? reduced : unreduced(problem), 0);
      if (stop === "met") return this.best("optimal");
      if (stop === "iteration-limit") return this.last(stop);
      farkas = this.latest && provenFarkas(problem, this.latest.farkasGuess());
    }
    if (farkas) return { ...this.last("infeasible"), farkas };

    const found = await diagnose(
      problem,
      ray,
      (attempt, step) => this.announce(attempt, step, "diagnose"),
      run,
    );
    if (found?.status === "infeasible") return { ...this.last("infeasible"), farkas: found.farkas };
    if (found)
      return { status: "unbounded", point: assess(problem, this.withoutDuals(found.x)), ray: found.ray };

    const tamed = ray ? undefined : withoutProhibitive(problem);
    if (tamed && (await this.attempt(unreduced(tamed), 0)) === "met") return this.best("optimal");
    // Presolve can magnify errors on the way back, so the last attempt does without it.
    if (!ray) stop = await this.attempt(unreduced(problem), 1);
    if (stop === "met") return this.best("optimal");
    if (run.iterations >= run.settings.maxIterations) return this.last("iteration-limit");
    return this.best(stop === "broke-down" ? "numerical-error" : "inaccurate");
  }

  private async checkConvexity(hessian: Csc): Promise<string[]> {
    const warnings: string[] = [];
    await checkConvex(hessian, this.model.sign, { ...this.run, warnings });
    return warnings;
  }

  private async attempt(reduction: Reduction, caution: number): Promise<Stop> {
    const { optimum, run, start } = this;
    const strategy: Strategy = {
      method: run.settings.method,
      caution,
      mayDiverge: caution === 0,
      start,
      report: this.hear,
    };
    const stop = await Attempt.with(reduction, this.workspace, optimum, strategy, run, async (attempt) => {
      const end = await attempt.solve();
      if (end === "met") await attempt.polish();
      return end;
    });
    if (stop !== "met" && stop !== "iteration-limit" && this.workspace.trail?.resumed) {
      // A warm start that fails says nothing about the model.
      this.workspace.trail.clear();
      return this.attempt(reduction, caution);
    }
    return stop;
  }

  private readonly hear: Strategy["report"] = (attempt, step) => {
    this.latest = attempt;
    this.announce(attempt, step, "optimize");
  };

  private announce({ iterate }: Attempt, step: number, phase: Iteration["phase"]): void {
    const { model, problem, run, latest } = this;
    const { onIteration } = run.settings;
    if (!onIteration) return;
    const iteration = run.iterations;
    const kept = latest?.freeze();
    const progress = {
      iteration,
      phase,
      objective: phase === "optimize" ? model.sign * iterate.objective : iterate.objective,
      residuals: { ...iterate.residuals },
      step,
      seconds: run.budget.elapsed(),
    };
    const snapshot = (): Result => {
      const point = assess(problem, latest ? latest.restore(kept) : this.origin());
      return { ...report(model, { status: "iteration-limit", point }, run), iterations: iteration };
    };
    // Not enumerable, so that the rest can be cloned, posted or printed as it is.
    onIteration(Object.defineProperty(progress, "snapshot", { value: snapshot }) as Iteration);
  }

  private best(status: Status): Outcome {
    return this.optimum.best ? { status, point: this.optimum.best } : this.last(status);
  }

  private last(status: Status): Outcome {
    const point = assess(this.problem, this.latest?.restore() ?? this.origin());
    return { status, point: Number.isFinite(point.objective) ? point : assess(this.problem, this.origin()) };
  }

  /** What stands in before the first iterate: the start, or zero, moved inside the column bounds. */
  private origin(): Solution {
    const { colLower, colUpper } = this.problem;
    const inside = colLower.map((lower, j) => Math.min(Math.max(this.start?.[j] ?? 0, lower), colUpper[j]));
    return this.withoutDuals(inside.map((value) => (Number.isFinite(value) ? value : 0)));
  }

  private withoutDuals(x: Float64Array): Solution {
    return { x, y: new Float64Array(this.problem.matrix.numRows) };
  }
}

/** From a checked model to a result, by the steps that `decide` lists. */
import { TimeUp } from "../budget.js";
import type { Stop } from "../method/loop.js";
import { crossedBounds, type Names } from "../model/crossed.js";
import type { Problem } from "../model/problem.js";
import { withoutProhibitive } from "../model/prohibitive.js";
import type { CheckedModel } from "../model/types.js";
import { chained, unreduced } from "../presolve/compose.js";
import type { Reduction } from "../presolve/types.js";
import type { Result, Status } from "../result.js";
import { prepareBalance } from "../sparse/balance.js";
import { provenFarkas, provenRay } from "../verify/certificates.js";
import { Attempt, type Strategy } from "./attempt.js";
import { chooseNamedBackend } from "./backend/choose.js";
import type { Cache } from "./cache.js";
import { checkConvex } from "./convexity.js";
import { diagnose } from "./diagnose.js";
import { firstFrame, otherFrame } from "./frame.js";
import { Optimum } from "./goal.js";
import { presolved } from "./reduce.js";
import { report, type Outcome } from "./report.js";
import type { Run } from "./run.js";
import { isWide, Sifting } from "./sifting/sift.js";
import { Trace } from "./trace.js";
import { Vertices } from "./vertex/vertices.js";

/** A step settles the solve with an outcome, or leaves it to the next. */
type Step = Promise<Outcome | undefined>;

export class Pipeline {
  private readonly model: CheckedModel;
  private readonly names: Names;
  private readonly problem: Problem;
  private readonly cache: Cache;
  private readonly run: Run;
  private readonly trace: Trace;
  private readonly optimum: Optimum;
  private readonly vertices: Vertices;
  private readonly sifts: boolean;
  private frame!: Reduction;
  /** An improving ray that presolve has found. With it there is no optimum to look for. */
  private ray: Float64Array | undefined;
  /** How the last attempt ended. */
  private stop: Stop | undefined;

  constructor(model: CheckedModel, names: Names, cache: Cache, run: Run) {
    this.model = model;
    this.problem = model.problem;
    this.names = names;
    this.cache = cache;
    this.run = run;
    this.trace = new Trace(model, run);
    this.optimum = new Optimum(model.problem, run.settings.tolerance);
    this.vertices = new Vertices(model, cache.basis, this.trace, run);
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
      outcome = this.ifOptimal() ?? this.last("time-limit");
    }
    outcome = await this.vertices.crossOver(outcome);
    run.budget.throwIfAborted();
    if (this.sifts && this.cache.trail && outcome.status === "optimal")
      this.cache.history.remember(outcome.point);
    return report(this.model, outcome, run);
  }

  private async decide(): Promise<Outcome> {
    return (
      (await this.inspect()) ??
      (await this.vertices.pivot()) ??
      (await this.solveIn(await firstFrame(this.problem, this.run))) ??
      (await this.solveIn(await otherFrame(this.problem, this.run))) ??
      this.giveUp()
    );
  }

  /** The interior method, and what follows its failure. A frame is the problem in other variables or units. */
  private async solveIn(frame: Reduction | undefined): Step {
    if (!frame) return undefined;
    this.frame = frame;
    return (
      (await this.sift()) ??
      (await this.optimise()) ??
      (await this.diagnose()) ??
      (await this.fixProhibitive()) ??
      (await this.retryWithCare())
    );
  }

  /** Refuses a Q that is not convex. Crossed bounds are infeasible. */
  private async inspect(): Step {
    const { problem, run, cache } = this;
    if (problem.hessian) {
      cache.convexity ??= await checkConvex(problem.hessian, this.model.sign, run.budget);
      run.warnings.push(...cache.convexity);
    }
    const crossed = crossedBounds(problem, this.names);
    if (crossed) run.warnings.push(crossed);
    else if (run.budget.due()) await run.budget.pause();
    await prepareBalance(problem.matrix, run.budget);
    return crossed ? this.last("infeasible") : undefined;
  }

  /** Solves a wide model a few columns at a time. */
  private async sift(): Step {
    if (!this.sifts || this.frame.problem !== this.problem) return undefined;
    const { run, trace } = this;
    await new Sifting(this.problem, this.cache, this.optimum, trace.optimizing, run).solve();
    run.planned = false;
    return this.ifOptimal() ?? (trace.latest && this.ifOutOfSteps());
  }

  /** Presolves and iterates. Either may come upon a proof of infeasibility. */
  private async optimise(): Step {
    const { problem, frame, trace } = this;
    const reduced = await presolved(frame.problem, this.run);
    const refuted = reduced.kind === "infeasible" && this.ifInfeasible(frame.restoreFarkas(reduced.farkas));
    if (refuted) return refuted;
    if (reduced.kind === "improving-ray") this.ray ??= provenRay(problem, frame.restoreRay(reduced.ray));
    if (this.ray) return undefined;
    const pivoted = reduced.kind === "reduced" && (await this.vertices.pivotPresolved(frame, reduced));
    if (pivoted) return pivoted;
    await this.attempt(reduced.kind === "reduced" ? reduced : unreduced(frame.problem), 0);
    if (this.stop === "iteration-limit") return this.last(this.stop);
    return this.ifOptimal() ?? (trace.latest && this.ifInfeasible(trace.latest.farkasGuess()));
  }

  /** Looks for a proof that there is no optimum. */
  private async diagnose(): Step {
    const found = await diagnose(this.problem, this.frame, this.ray, this.trace.diagnosing, this.run);
    if (found?.status === "infeasible") return { ...this.last("infeasible"), farkas: found.farkas };
    return found && { status: "unbounded", point: this.trace.at(found.x), ray: found.ray };
  }

  /** Tries with the columns whose costs say "never" at their cheaper bounds. */
  private async fixProhibitive(): Step {
    const tamed = withoutProhibitive(this.frame.problem);
    if (tamed && !this.ray) await this.attempt(unreduced(tamed), 0);
    return this.ifOptimal();
  }

  /** Presolve can magnify errors on the way back, so the last attempt does without it. */
  private async retryWithCare(): Step {
    if (!this.ray) await this.attempt(unreduced(this.frame.problem), 1);
    return this.ifOptimal() ?? this.ifOutOfSteps();
  }

  private giveUp(): Outcome {
    const status = this.stop === "broke-down" ? "numerical-error" : "inaccurate";
    return { status, point: this.optimum.best ?? this.trace.last() };
  }

  private async attempt(reduction: Reduction, caution: number): Promise<void> {
    const { optimum, run, trace, cache, frame } = this;
    const plain = frame.problem === this.problem;
    const strategy: Strategy = {
      method: run.settings.method,
      caution,
      mayDiverge: caution === 0,
      start: plain ? trace.start : undefined,
      report: trace.optimizing,
    };
    await Attempt.with(
      plain ? reduction : chained(frame, reduction),
      cache,
      optimum,
      strategy,
      run,
      async (attempt) => {
        this.stop = await attempt.solve();
        if (this.stop === "met" && !this.vertices.wanted) await attempt.polish();
      },
    );
    if (this.stop === "met" || this.stop === "iteration-limit" || !cache.trail?.resumed) return;
    // A warm start that fails says nothing about the model.
    cache.trail.clear();
    await this.attempt(reduction, caution);
  }

  private ifOptimal(): Outcome | undefined {
    const { met, best } = this.optimum;
    return met && best ? { status: "optimal", point: best } : undefined;
  }

  private ifInfeasible(guess: Float64Array): Outcome | undefined {
    const farkas = provenFarkas(this.problem, guess);
    return farkas && { ...this.last("infeasible"), farkas };
  }

  private ifOutOfSteps(): Outcome | undefined {
    const { iterations, settings } = this.run;
    return iterations >= settings.maxIterations ? this.last("iteration-limit") : undefined;
  }

  private last(status: Status): Outcome {
    return { status, point: this.trace.last() };
  }
}

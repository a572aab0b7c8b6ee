/** A back end for one plan, with the hand-over from the GPU to the CPU. */
import { TimeUp } from "../../budget.js";
import { createCpuBackend } from "../../cpu/backend.js";
import { DikinError } from "../../errors.js";
import { createGpuBackend } from "../../gpu/backend.js";
import type { Gpu } from "../../gpu/device.js";
import { retest } from "../../gpu/self-test.js";
import { timed, type Run } from "../run.js";
import type { Csc } from "../../sparse/csc.js";
import type { SystemPlan } from "../../system/shape.js";
import type { SystemBackend, SystemTask } from "../../system/types.js";

export class Engine {
  readonly plan: SystemPlan;
  private readonly hessian: Csc | undefined;
  private backend: SystemBackend | undefined;
  /** The last weights, which a back end that takes over starts from. */
  private current: { weights: Float64Array; diagonal: Float64Array } | undefined;
  private retested = false;
  private gpu: Gpu | undefined;

  constructor(plan: SystemPlan, hessian: Csc | undefined) {
    this.plan = plan;
    this.hessian = hessian;
  }

  get onGpu(): boolean {
    return this.gpu !== undefined;
  }

  /** Readies the run's back end. One that an earlier run left is kept if it is on the same device. */
  async open(run: Run): Promise<void> {
    const { gpu } = run;
    if (this.backend && this.gpu?.device === gpu?.device) return;
    this.dispose();
    this.gpu = gpu;
    try {
      this.backend = await (gpu
        ? createGpuBackend(gpu, this.plan, this.hessian, run)
        : createCpuBackend(this.plan, this.hessian, run));
    } catch (error) {
      await this.recover(error, run);
    }
  }

  /** The arrays must stay as they are until the next call. */
  async setWeights(weights: Float64Array, diagonal: Float64Array, run: Run): Promise<void> {
    this.current = undefined;
    this.retested = false;
    await timed(run, "factor", () =>
      this.attempt(run, (backend) => backend.setWeights(weights, diagonal, run)),
    );
    this.current = { weights, diagonal };
  }

  solve(tasks: readonly SystemTask[], run: Run): Promise<void> {
    return timed(run, "solve", () => this.attempt(run, (backend) => backend.solve(tasks, run)));
  }

  multiplyHessian(v: Float64Array, out: Float64Array, run: Run): Promise<void> {
    return this.attempt(run, (backend) => backend.multiplyHessian(v, out, run));
  }

  /** Called when a GPU solve has missed its tolerance. True if the CPU has taken over. */
  async stalled(run: Run): Promise<boolean> {
    if (await this.handOver("conjugate gradients stalled.", run)) return true;
    // With no CPU to turn to, tell a hard system from a driver that returns garbage: the latter throws.
    if (this.gpu && !this.retested) await retest(this.gpu);
    this.retested = true;
    return false;
  }

  /** Moves the rest of the run to the CPU, at the same weights. False if it is there already, or may not go. */
  async handOver(reason: string, run: Run): Promise<boolean> {
    if (!this.onGpu || !run.settings.fallback) return false;
    const { current } = this;
    run.warnings.push(`The CPU took over from the GPU at iteration ${run.iterations}: ${reason}`);
    run.gpu = undefined;
    await this.open(run);
    if (current) await this.setWeights(current.weights, current.diagonal, run);
    return true;
  }

  dispose(): void {
    this.backend?.dispose();
    this.backend = undefined;
    this.current = undefined;
  }

  private async attempt(run: Run, call: (backend: SystemBackend) => Promise<void>): Promise<void> {
    if (!this.backend) throw new Error("The engine is not open.");
    try {
      await call(this.backend);
    } catch (error) {
      await this.recover(error, run);
      await this.attempt(run, call);
    }
  }

  /** Whatever a GPU back end throws, short of the time limit or an abort, is a failure of the GPU. */
  private async recover(error: unknown, run: Run): Promise<void> {
    run.budget.throwIfAborted();
    if (!this.onGpu || error instanceof TimeUp) throw error;
    const fault =
      error instanceof DikinError
        ? error
        : new DikinError("gpu", `The GPU failed: ${String(error)}`, { cause: error });
    if (!(await this.handOver(fault.message, run))) throw fault;
  }
}

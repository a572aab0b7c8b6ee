import type { Model } from "../model/types.js";
import type { SolveOptions } from "../options.js";
import type { Conflict, Iteration, Result } from "../result.js";
import { solve } from "../solve.js";

/** A launcher such as npm forwards the signal that the terminal has already sent, so one key press can arrive twice. */
const ECHO_MS = 500;

export interface Outcome {
  /** Undefined when Ctrl-C came before the first iterate. */
  readonly result: Result | undefined;
  readonly conflict?: Conflict;
  readonly interrupted: boolean;
}

/** Solves until Ctrl-C, and then gives the last iterate. From then on another Ctrl-C ends the process. */
export async function solveUntilInterrupted(model: Model, options: SolveOptions): Promise<Outcome> {
  const controller = new AbortController();
  const release = () => void process.off("SIGINT", interrupt);
  const interrupt = () => {
    controller.abort();
    setTimeout(release, ECHO_MS).unref();
  };
  let last: Iteration | undefined;
  const onIteration = (iteration: Iteration) => options.onIteration?.((last = iteration));
  process.on("SIGINT", interrupt);
  try {
    return {
      result: await solve(model, { ...options, signal: controller.signal, onIteration }),
      interrupted: false,
    };
  } catch (error) {
    if (!controller.signal.aborted || error !== controller.signal.reason) throw error;
    const result = last?.snapshot();
    result?.warnings.push("Interrupted: this is the last iterate.");
    return { result, interrupted: true };
  } finally {
    if (!controller.signal.aborted) release();
  }
}

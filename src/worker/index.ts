/** `dikin/worker`: the same `solve`, on another thread. */
import { DikinError } from "../errors.js";
import type { Model } from "../model/types.js";
import { checkOptions, type SolveOptions } from "../options.js";
import type { Progress, Result } from "../result.js";
import { enter, leave, returnThread, takeThread } from "./pool.js";
import { type Reply, type Request, unpackError } from "./protocol.js";

export interface WorkerSolveOptions extends Omit<SolveOptions, "device" | "onIteration"> {
  onIteration?: (progress: Progress) => void;
}

function unavailable(problem: string, cause?: unknown): DikinError {
  return new DikinError("worker", `${problem} Import solve from "dikin" to solve on this thread.`, { cause });
}

const START_FAILURE =
  "The solver's worker could not start or was stopped. A Content-Security-Policy must allow worker-src blob:.";

function startThread(): Worker {
  if (typeof Worker === "undefined")
    throw unavailable('"dikin/worker" needs Web Workers, and this runtime has none.');
  try {
    return takeThread();
  } catch (error) {
    throw unavailable(START_FAILURE, error);
  }
}

/** Runs one solve. Whatever ends it early also ends the thread, which frees its memory and its GPU device. */
function runOn(
  thread: Worker,
  request: Request,
  { signal, onIteration }: WorkerSolveOptions,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const detach = () => {
      thread.onmessage = thread.onerror = thread.onmessageerror = null;
      signal?.removeEventListener("abort", abort);
    };
    const stop = (reason: unknown) => {
      detach();
      thread.terminate();
      reject(reason);
    };
    const abort = () => stop(signal?.reason);
    signal?.addEventListener("abort", abort);
    thread.onerror = (event) => {
      event.preventDefault();
      stop(unavailable(START_FAILURE, event.message));
    };
    thread.onmessageerror = () => stop(unavailable("The result could not be copied from the worker."));
    thread.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("progress" in data) {
        try {
          return onIteration?.(data.progress);
        } catch (error) {
          return stop(error);
        }
      }
      detach();
      returnThread(thread);
      if ("result" in data) resolve(data.result);
      else reject(unpackError(data.error));
    };
    try {
      thread.postMessage(request);
    } catch (cause) {
      const problem =
        "The model could not be copied to the worker. It must be plain data, with no function or proxy in it.";
      stop(new DikinError("invalid-model", `${problem} ${String(cause)}`, { cause }));
    }
  });
}

/** Solves a copy of the model in a Web Worker. An abort takes effect at once. */
export async function solve(model: Model, options: WorkerSolveOptions = {}): Promise<Result> {
  checkOptions(options);
  const { device, signal, onIteration, ...settings }: SolveOptions = options;
  if (device) {
    const message =
      'A GPUDevice cannot be shared with a worker. Leave out device, or import solve from "dikin".';
    throw new DikinError("invalid-option", message, { field: "device" });
  }
  signal?.throwIfAborted();
  await enter(signal);
  try {
    signal?.throwIfAborted();
    return await runOn(startThread(), { model, options: settings, wantsProgress: !!onIteration }, options);
  } finally {
    leave();
  }
}

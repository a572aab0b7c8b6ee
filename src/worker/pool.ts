/** Solver threads: one for each running solve, up to the number of cores. Further solves wait their turn. */
import SolverThread from "./thread.js?worker&inline";

/**
 * An idle thread keeps its compiled code and its GPU pipelines for the next solve, but also its memory. In a
 * runtime that exits when its work is done, such as Deno, it would hold the process open too.
 */
const idleMs = () => ("Deno" in globalThis || "Bun" in globalThis ? 0 : 10_000);

const idle = new Map<Worker, ReturnType<typeof setTimeout>>();
const waiting = new Set<() => void>();
let busy = 0;

/** Resolves once a core is free. The caller must then call `leave`. */
export function enter(signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const admit = () => {
      signal?.removeEventListener("abort", giveUp);
      waiting.delete(admit);
      busy++;
      resolve();
    };
    const giveUp = () => {
      waiting.delete(admit);
      reject(signal?.reason);
    };
    if (busy < Math.max(2, globalThis.navigator?.hardwareConcurrency ?? 0)) return admit();
    waiting.add(admit);
    signal?.addEventListener("abort", giveUp, { once: true });
  });
}

export function leave(): void {
  busy--;
  const [next] = waiting;
  next?.();
}

export function takeThread(): Worker {
  const [thread] = idle.keys();
  if (!thread) return new SolverThread({ name: "dikin" });
  clearTimeout(idle.get(thread));
  idle.delete(thread);
  return thread;
}

/** Takes back a thread that has finished its solve. */
export function returnThread(thread: Worker): void {
  const retire = () => {
    idle.delete(thread);
    thread.terminate();
  };
  idle.set(thread, setTimeout(retire, idleMs()));
}

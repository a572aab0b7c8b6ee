/** A solver in a process of its own: warm from model to model, and started afresh after a crash or a hang. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Adapter } from "../test/support/browser.js";
import { openRuntime, type Runtime, type Session } from "../test/support/runtime.js";
import type { Outcome, Size, Source } from "./child.js";
import type { SolverName } from "./solvers/names.js";
import type { RunSettings } from "./solvers/types.js";

/** How long starting, reading or checking may take. None of them is timed. */
const CHORE_SECONDS = 300;

class Overdue extends Error {}

async function within<T>(seconds: number, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const overdue = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Overdue()), Math.min(1000 * seconds, 2 ** 31 - 1));
  });
  return Promise.race([work, overdue]).finally(() => clearTimeout(timer));
}

const { resolve } = createRequire(import.meta.url);

/** The package exports no path to Clarabel's WebAssembly. */
const clarabelBinary = () =>
  readFileSync(join(dirname(resolve("cvxjs")), "../wasm/pkg/web/clarabel_wasm_bg.wasm"));

function openChild(runtime: Runtime, adapter: Adapter): Promise<Session> {
  const assets = { "highs.wasm": readFileSync(resolve("highs/runtime")) };
  return openRuntime(runtime, new URL("./child.ts", import.meta.url), { adapter, assets });
}

/** The setting under which the runtime has WebGPU: the machine's own GPU, or else Chromium's software one. */
export async function findAdapter(runtime: Runtime): Promise<Adapter> {
  const candidates: Adapter[] = runtime === "chromium" ? ["any", "software"] : ["any"];
  for (const adapter of candidates) {
    const session = await openChild(runtime, adapter);
    if (await session.call("findAdapter").finally(session.close)) return adapter;
  }
  return "none";
}

async function peakMemory(session: Session): Promise<number> {
  if (process.platform !== "linux") return session.call("peakMemory");
  const peaks = (await session.processIds()).map((id) => {
    try {
      return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))?.[1] ?? 0);
    } catch {
      return 0; // A spare renderer has just ended.
    }
  });
  return Math.max(0, ...peaks);
}

export interface Attempt {
  readonly size?: Size;
  /** The first solve, then each re-solve. */
  readonly outcomes: Outcome[];
  /** The most resident memory that the process has held so far, in bytes; 0 where that is not known. */
  readonly peakBytes: number;
}

export class SolverProcess {
  private session: Session | undefined;

  constructor(
    readonly solver: SolverName,
    private readonly runtime: Runtime,
    private readonly adapter: Adapter = "none",
  ) {}

  private async warm(settings: RunSettings, resolves: number): Promise<Session> {
    if (this.session) return this.session;
    this.session = await openChild(this.runtime, this.adapter);
    const binary = this.solver === "clarabel" ? clarabelBinary() : undefined;
    await within(CHORE_SECONDS, this.session.call("start", this.solver, settings, resolves, binary));
    return this.session;
  }

  async attempt(source: Source, settings: RunSettings, resolves = 0): Promise<Attempt> {
    let size: Size | undefined;
    const session = await this.warm(settings, resolves);
    try {
      const loaded = await within(
        CHORE_SECONDS,
        session.call<{ size?: Size; outcome?: Outcome }>("load", source),
      );
      size = loaded.size;
      if (loaded.outcome) return { size, outcomes: [loaded.outcome], peakBytes: 0 };
      // Beyond the limit, a solver needs time to take the model in: about a second for each million entries.
      const grace = (1 + 3e-6 * size!.nonzeros) * (settings.cpuTime ? 10 : 1) + (settings.repeats ?? 1) / 10;
      const solving = session.call(resolves > 0 ? "solveSeries" : "solve", settings, resolves);
      await within((resolves > 0 ? 2 + resolves : 1) * settings.timeLimit + grace, solving);
      const peakBytes = await peakMemory(session);
      return { size, peakBytes, outcomes: await within(CHORE_SECONDS, session.call<Outcome[]>("check")) };
    } catch (error) {
      const hung = error instanceof Overdue;
      const peakBytes = process.platform === "linux" ? await peakMemory(session).catch(() => 0) : 0;
      await this.close();
      const note = hung ? undefined : String(error).replace(/\s+/g, " ").slice(0, 300);
      return {
        size,
        peakBytes,
        outcomes: [{ status: hung ? "time-limit" : "crashed", seconds: settings.timeLimit, note }],
      };
    }
  }

  async close(): Promise<void> {
    const { session } = this;
    this.session = undefined;
    await session?.close();
  }
}

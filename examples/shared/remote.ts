/** Calls from a page to the functions of a worker. Each takes one input, and may report as it goes. */
import { messageOf } from "./format.js";

type Api = Record<string, (input: never, report: never) => unknown>;

interface Call {
  id: number;
  name: string;
  input: unknown;
}

type Reply = { id: number } & (
  | { kind: "report" | "return"; value: unknown }
  | { kind: "throw"; message: string; code?: string; line?: number }
);

/** A call failed. It has the `code` and `line` of a `DikinError`, which a structured clone would drop. */
export class RemoteError extends Error {
  code: string | undefined;
  line: number | undefined;
}

/** A call was cut short by `Remote.terminate`. */
export class Terminated extends Error {}

/** The worker's side. */
export function expose(api: Api): void {
  addEventListener("message", async ({ data: { id, name, input } }: MessageEvent<Call>) => {
    const send = (reply: Reply): void => postMessage(reply);
    const report = (value: unknown): void => send({ id, kind: "report", value });
    try {
      send({ id, kind: "return", value: await api[name](input as never, report as never) });
    } catch (error) {
      const { code, line } = Object(error) as Partial<RemoteError>;
      send({ id, kind: "throw", message: messageOf(error), code, line });
    }
  });
}

interface Pending {
  resolve(value: unknown): void;
  reject(error: Error): void;
  report?(value: unknown): void;
}

/** The page's side. The worker starts at the first call, and again at the first after `terminate`. */
export class Remote<Functions extends Api> {
  private readonly spawn: () => Worker;
  private readonly pending = new Map<number, Pending>();
  private worker: Worker | undefined;
  private calls = 0;

  constructor(spawn: () => Worker) {
    this.spawn = spawn;
  }

  call<Name extends keyof Functions & string>(
    name: Name,
    input: Parameters<Functions[Name]>[0],
    report?: Parameters<Functions[Name]>[1],
  ): Promise<Awaited<ReturnType<Functions[Name]>>> {
    const worker = (this.worker ??= this.start());
    const id = this.calls++;
    return new Promise((resolve, reject) => {
      this.pending.set(id, { resolve, reject, report } as Pending);
      worker.postMessage({ id, name, input } satisfies Call);
    });
  }

  terminate(reason: Error = new Terminated()): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.pending.values()) reject(reason);
    this.pending.clear();
  }

  private start(): Worker {
    const worker = this.spawn();
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(data);
    worker.onerror = ({ message }) =>
      this.terminate(new Error(`The worker failed: ${message || "its script did not load"}.`));
    return worker;
  }

  private receive(reply: Reply): void {
    const call = this.pending.get(reply.id);
    if (!call) return;
    if (reply.kind === "report") return call.report?.(reply.value);
    this.pending.delete(reply.id);
    if (reply.kind !== "throw") return call.resolve(reply.value);
    call.reject(Object.assign(new RemoteError(reply.message), { code: reply.code, line: reply.line }));
  }
}

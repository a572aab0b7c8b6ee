/** The worker's own script. The build inlines it, with the whole solver, as a string in `dikin/worker`. */
import type { Iteration } from "../result.js";
import { solve } from "../solve.js";
import { packError, type Reply, type Request } from "./protocol.js";

/** Copies, never transfers: once one buffer is detached, V8 slows every typed-array access of the thread. */
const send = (reply: Reply) => self.postMessage(reply);

const report = ({ snapshot: _, ...progress }: Iteration) => send({ progress });

self.onmessage = async ({ data: { model, options, wantsProgress } }: MessageEvent<Request>) => {
  try {
    const result = await solve(model, { ...options, onIteration: wantsProgress ? report : undefined });
    send({ result });
  } catch (error) {
    send({ error: packError(error) });
  }
};

/** The worker's own script. The build inlines it, with the whole solver, as a string in `dikin/worker`. */
import type { Iteration, Result } from "../result.js";
import { solve } from "../solve.js";
import { packError, type Reply, type Request } from "./protocol.js";

const send = (reply: Reply, transfer: Transferable[] = []) => self.postMessage(reply, { transfer });

const report = ({ snapshot: _, ...progress }: Iteration) => send({ progress });

const buffersOf = ({ x, rowValues, rowDuals, reducedCosts }: Result) => [
  ...new Set([x, rowValues, rowDuals, reducedCosts].map(({ buffer }) => buffer as ArrayBuffer)),
];

self.onmessage = async ({ data: { model, options, wantsProgress } }: MessageEvent<Request>) => {
  try {
    const result = await solve(model, { ...options, onIteration: wantsProgress ? report : undefined });
    send({ result }, buffersOf(result));
  } catch (error) {
    send({ error: packError(error) });
  }
};

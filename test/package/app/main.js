import { readModel, solve } from "dikin";
import { solve as solveInWorker } from "dikin/worker";

function solveInOwnWorker(model, options) {
  const worker = new Worker(new URL("./own-worker.js", import.meta.url), { type: "module" });
  worker.postMessage({ model, options });
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = reject;
  });
}

const solvers = { page: solve, worker: solveInWorker, "own worker": solveInOwnWorker };

globalThis.solveText = async (where, text, options) => {
  try {
    const { status, objective, stats } = await solvers[where](await readModel(text), options);
    return { status, objective, gpuSolves: stats.gpuSolves, cpuSolves: stats.cpuSolves };
  } catch (error) {
    return { code: error.code, message: error.message };
  }
};

// At load, since code that a debugger evaluates is exempt from parts of the page's policy.
const emptyModule = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0);
globalThis.allowsWasm = WebAssembly.compile(emptyModule).then(
  () => true,
  () => false,
);

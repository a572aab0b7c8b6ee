/** Uses the built package by its own name, through a bundler other than the one that built it. */
import { DikinError, solve as solveHere } from "dikin";
import { solve } from "dikin/worker";
import { transport } from "../../bench/families.js";

const nextTask = () => new Promise((resolve) => setTimeout(resolve));
const describeError = (error) => ({ ours: error instanceof DikinError, ...error, message: error.message });

/** The paper's short steps take thousands of iterations on this: far longer than any test waits. */
const longRun = (options) => [transport(200, 200), { method: "dikin", backend: "cpu", ...options }];

export async function solveBothWays(model) {
  const progress = [];
  const there = await solve(model, { onIteration: (step) => progress.push(step) });
  return { there, here: await solveHere(model), progress, costsKept: model.colCost.length };
}

export const solveTogether = (models) => Promise.all(models.map((model) => solve(model)));

export const failure = (model, options) => solve(model, options).then(() => undefined, describeError);

export const failureWithFunction = (model) => failure({ ...model, toString() {} });

export const failureWithDevice = (model) => failure(model, { device: { createBuffer() {} } });

/** Aborts more solves than there are cores, so some are running and the rest waiting, beside one that goes on. */
export async function abortMany(model) {
  const controller = new AbortController();
  const reason = new Error("enough");
  let [reports, rejected] = [0, 0];
  const count = navigator.hardwareConcurrency + 2;
  const running = new Promise((resolve) => {
    const options = { signal: controller.signal, onIteration: () => resolve(++reports) };
    for (let k = 0; k < count; k++)
      solve(...longRun(options)).catch((error) => (rejected += error === reason));
  });
  const bystander = solve(model);
  await running;
  controller.abort(reason);
  const reportsAtAbort = reports;
  await nextTask();
  const unsettled = count - rejected;
  const { status } = await bystander;
  return { unsettled, status, lateReports: reports - reportsAtAbort };
}

export const abortBefore = (model) =>
  solve(model, { signal: AbortSignal.abort("early") }).catch((reason) => reason);

export function throwFromCallback() {
  const onIteration = () => {
    throw new RangeError("mine");
  };
  return solve(...longRun({ onIteration })).catch((error) => error instanceof RangeError);
}

/** Only a painted frame can end this solve early, and only the twentieth after its first iteration does. */
export function paintWhileSolving(where) {
  const controller = new AbortController();
  let frames = 0;
  const paint = () => (++frames < 20 ? requestAnimationFrame(paint) : controller.abort("painted"));
  const onIteration = ({ iteration }) => void (iteration === 1 && requestAnimationFrame(paint));
  const run = longRun({ signal: controller.signal, onIteration });
  return (where === "worker" ? solve : solveHere)(...run).then(
    ({ status }) => status,
    (reason) => reason,
  );
}

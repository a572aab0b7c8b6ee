/** The playground: takes a model and settings, runs them in the worker, and shows what comes back. */
import type { Progress } from "dikin";
import { byId, offerCopy, showBusy } from "../shared/dom.js";
import { messageOf } from "../shared/format.js";
import { Remote, RemoteError, Terminated } from "../shared/remote.js";
import { findGpu } from "../shared/webgpu.js";
import { Figures } from "./figures.js";
import { holdsModel } from "./link.js";
import { showError, showProgress, showStatus, showSummary } from "./outcome-view.js";
import { loadSession, writeFields } from "./session.js";
import { Sharing } from "./sharing.js";
import { SolutionView } from "./solution-view.js";
import { SourcePicker, type Source } from "./source-picker.js";
import type { PlaygroundApi, Settings } from "./worker.js";
import "./playground.css";

const form = byId<HTMLFormElement>("form");
const stopButton = byId<HTMLButtonElement>("stop");
const worker = new Remote<PlaygroundApi>(
  () => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }),
);
const session = loadSession();
const picker: SourcePicker = new SourcePicker(session, () => {
  sharing.changed();
  void run();
});
const { editor } = picker.texts;
const sharing = new Sharing(picker, worker);
const figures = new Figures();
const solution = new SolutionView(worker);
let phase: "idle" | "loading" | "solving" | "stopping" = "idle";

function enter(next: typeof phase): void {
  phase = next;
  showBusy(byId("solve"), stopButton, next !== "idle");
}

function readSettings(): Settings {
  const numberIn = (id: string) =>
    byId<HTMLInputElement>(id).value === "" ? undefined : byId<HTMLInputElement>(id).valueAsNumber;
  return {
    tolerance: numberIn("tolerance"),
    timeLimit: numberIn("time-limit"),
    thorough: byId<HTMLInputElement>("thorough").checked,
    method: (byId<HTMLSelectElement>("method").value || undefined) as Settings["method"],
    backend: byId<HTMLSelectElement>("backend").value as Settings["backend"],
    relaxIntegers: byId<HTMLInputElement>("relax").checked,
  };
}

function onProgress(progress: Progress): void {
  figures.add(progress);
  showProgress(progress);
}

async function loadAndSolve(source: Source, settings: Settings): Promise<void> {
  enter("loading");
  solution.retire();
  editor.mark([]);
  showStatus("busy", source.kind === "generate" ? "Generating…" : "Reading…");
  figures.start(await worker.call("load", source));
  enter("solving");
  showStatus("busy", "Solving…");
  const outcome = await worker.call("solve", settings, onProgress);
  await solution.show(outcome);
  enter("idle");
  if (!outcome) return showStatus("caution", "Stopped", "It had not reached the first iterate.");
  figures.finish();
  showSummary(outcome, settings);
  if (outcome.clash && isInEditor(source)) editor.mark(outcome.clash.lines);
}

/** Line numbers mean nothing once the text has changed. */
const isInEditor = (source: Source): boolean => source.kind === "text" && source.contents === editor.text;

/** A run replaces the one under way. */
async function run(): Promise<void> {
  const source = picker.take();
  if (!source) return;
  if (phase !== "idle") worker.terminate();
  try {
    await loadAndSolve(source, readSettings());
  } catch (error) {
    if (error instanceof Terminated) return;
    if (phase === "loading") figures.hide();
    enter("idle");
    solution.hide();
    showError(error);
    if (isInEditor(source) && error instanceof RemoteError && error.line) editor.pointAt(error.line);
  }
}

/** Ends whatever runs, and shows a status alone. */
function reset(...status: Parameters<typeof showStatus>): void {
  worker.terminate();
  enter("idle");
  figures.hide();
  solution.hide();
  showStatus(...status);
}

function stop(): void {
  if (phase === "solving") {
    enter("stopping");
    showStatus("busy", "Stopping…");
    // The worker may be ended before it answers; the run that it belonged to reports that.
    worker.call("stop", undefined).catch(() => undefined);
    return;
  }
  // Reading and generating take no signal, so only ending the worker stops them. A second press of Stop does the same.
  reset("caution", "Stopped", "No iterate was kept.");
}

/** Solves the model in the address, or else the one that was kept. */
async function start(): Promise<void> {
  try {
    await sharing.openLink();
  } catch (error) {
    return reset("error", "Cannot open the link", messageOf(error));
  }
  // A kept or linked choice of the GPU is undone if there is none.
  if (readSettings().backend === "gpu") await gpuKnown;
  // A generated model can take minutes and gigabytes, which no reload or link should start unasked.
  if (picker.text()) return run();
  reset("idle", "Ready", "Press Solve.");
}

async function describeGpu(): Promise<void> {
  const gpu = await findGpu();
  const note = byId("adapter");
  if (gpu.adapter) {
    note.textContent = `WebGPU adapter: ${gpu.name}${gpu.software ? " (software, so slower than the CPU)" : ""}`;
    return;
  }
  note.textContent = `${gpu.reason} Models are solved on the CPU.`;
  Object.assign(byId("gpu-option"), { disabled: true, selected: false, textContent: "GPU (unavailable)" });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  void run();
  // On a phone the outcome lies below the form.
  byId("outcome").scrollIntoView({ block: "nearest" });
});
byId("playground").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    form.requestSubmit();
  }
});
stopButton.addEventListener("click", stop);
addEventListener("hashchange", () => holdsModel(location.hash) && void start());
offerCopy(byId("copy-install"), byId("install"));

writeFields(byId("playground"), session.fields);
const gpuKnown = describeGpu();
void start();

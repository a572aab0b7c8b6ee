/** The playground: takes a model and settings, runs them in the worker, and shows what comes back. */
import type { Progress } from "dikin";
import { byId, showBusy } from "../shared/dom.js";
import { Remote, RemoteError, Terminated } from "../shared/remote.js";
import { findGpu } from "../shared/webgpu.js";
import { Figures } from "./figures.js";
import { showError, showProgress, showStatus, showSummary } from "./outcome-view.js";
import { SolutionView } from "./solution-view.js";
import { SourcePicker, type Source } from "./source-picker.js";
import type { PlaygroundApi, Settings } from "./worker.js";
import "./playground.css";

const form = byId<HTMLFormElement>("form");
const stopButton = byId<HTMLButtonElement>("stop");
const worker = new Remote<PlaygroundApi>(
  () => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }),
);
const picker = new SourcePicker(() => void run());
const figures = new Figures();
const solution = new SolutionView(worker);
let phase: "idle" | "loading" | "solving" | "stopping" = "idle";

function enter(next: typeof phase): void {
  phase = next;
  showBusy(byId("solve"), stopButton, next !== "idle");
}

function readSettings(): Settings {
  return {
    method: byId<HTMLSelectElement>("method").value as Settings["method"],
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
  solution.hide();
  showStatus("busy", source.kind === "generate" ? "Generating…" : "Reading…");
  figures.start(await worker.call("load", source));
  enter("solving");
  showStatus("busy", "Solving…");
  const outcome = await worker.call("solve", settings, onProgress);
  enter("idle");
  if (!outcome) return showStatus("caution", "Stopped", "It had not reached the first iterate.");
  showSummary(outcome.summary, settings);
  await solution.show(outcome.tables);
}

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
    showError(error);
    if (source.kind === "text" && error instanceof RemoteError && error.line)
      picker.editor.pointAt(error.line);
  }
}

function stop(): void {
  if (phase === "solving") {
    enter("stopping");
    showStatus("busy", "Stopping…");
    // The worker may be ended before it answers; the run that it belonged to reports that.
    worker.call("stop", undefined).catch(() => undefined);
    return;
  }
  // Reading does not pause, so only ending the worker stops it. A second press of Stop does the same.
  worker.terminate();
  if (phase === "loading") figures.hide();
  enter("idle");
  showStatus("caution", "Stopped", "No iterate was kept.");
}

async function describeGpu(): Promise<void> {
  const gpu = await findGpu();
  const note = byId("adapter");
  if (gpu.adapter) {
    note.textContent = `WebGPU adapter: ${gpu.name}${gpu.software ? " (software, so slower than the CPU)" : ""}`;
    return;
  }
  Object.assign(note, { className: "notice", textContent: `${gpu.reason} Models are solved on the CPU.` });
  Object.assign(byId("gpu-option"), { disabled: true, selected: false, textContent: "GPU (unavailable)" });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  void run();
  // On a phone the outcome lies below the form.
  byId("outcome").scrollIntoView({ block: "nearest" });
});
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    form.requestSubmit();
  }
});
stopButton.addEventListener("click", stop);

void describeGpu();
void run();

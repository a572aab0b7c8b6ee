/** The comparison: grows each family on each back end until the size or the time runs out. */
import { families, type FamilyName } from "../../bench/families.js";
import { batchTiming } from "../batch-timing.js";
import { byId, Choices, download, offerCopy, showBusy } from "../shared/dom.js";
import { counted, formatCount, messageOf } from "../shared/format.js";
import { Remote, Terminated } from "../shared/remote.js";
import { findGpu } from "../shared/webgpu.js";
import { offerHeavyModel } from "./heavy.js";
import { type Table, toMarkdown } from "./post.js";
import { showSamples, tableOf } from "./results-view.js";
import { compareAnswers, findCrossover, TASKS, TOLERANCE, type Backend, type Sample } from "./results.js";
import type { CompareApi } from "./worker.js";

const SIZES = [300, 1000, 3000, 10_000, 30_000, 100_000, 300_000, 1_000_000];
/** The next size takes at least this many times as long. */
const GROWTH = 3;
const FAMILIES = Object.keys(families) as FamilyName[];

const [familySelect, largestSelect, limitSelect] = ["families", "largest", "limit"].map(
  byId<HTMLSelectElement>,
);
const [runButton, stopButton, exportButton] = ["run", "stop", "export"].map(byId<HTMLButtonElement>);
const status = byId("status");
const newWorker = (): Remote<CompareApi> =>
  new Remote(() => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }));
const worker = newWorker();
const gpu = await findGpu();
const results = new Map<FamilyName, Sample[]>();
/** The charts follow the run until the visitor picks a family. */
let following = true;
let settings = { largest: 0, timeLimit: 0 };
const shown = new Choices<FamilyName>("family", () => {
  following = false;
  refresh();
});

function refresh(): void {
  showSamples(results.get(shown.value) ?? []);
  exportButton.disabled = results.size === 0;
}

async function growFamily(family: FamilyName): Promise<void> {
  const { largest, timeLimit } = settings;
  const growing = new Set<Backend>(gpu.adapter ? ["cpu", "gpu"] : ["cpu"]);
  const samples: Sample[] = [];
  for (const [index, size] of SIZES.filter((candidate) => candidate <= largest).entries()) {
    for (const backend of growing) {
      status.textContent = `${families[family].title}, about ${formatCount(size)} variables, on the ${backend.toUpperCase()}…`;
      const { variables, measurement } = await worker.call("measure", { family, size, backend, timeLimit });
      samples[index] = { ...samples[index], variables, [backend]: measurement };
      const outOfTime =
        measurement.status === "time-limit" || GROWTH * (measurement.seconds.solve ?? 0) > timeLimit;
      if (outOfTime || measurement.status === "error") growing.delete(backend);
      results.set(family, samples);
      if (following) shown.value = family;
      refresh();
    }
  }
}

function summarise(): string {
  const samples = [...results.values()].flat();
  const compared = samples.flatMap((sample) => compareAnswers(sample) ?? []);
  const measured = `Measured ${counted(samples.length, "model")}`;
  if (compared.length === 0) return `${measured}, none of them solved on both back ends.`;
  const agreeing = compared.filter(({ agree }) => agree).length;
  return `${measured}. The answers agree on ${agreeing} of the ${compared.length} that both back ends solved.`;
}

async function run(): Promise<void> {
  worker.terminate();
  results.clear();
  following = true;
  settings = { largest: Number(largestSelect.value), timeLimit: Number(limitSelect.value) };
  refresh();
  showBusy(runButton, stopButton, true);
  try {
    const chosen = familySelect.value === "all" ? FAMILIES : [familySelect.value as FamilyName];
    for (const family of chosen) await growFamily(family);
    finish(`Done. ${summarise()}`);
  } catch (error) {
    if (!(error instanceof Terminated)) finish(messageOf(error));
  }
}

function finish(message: string): void {
  worker.terminate();
  showBusy(runButton, stopButton, false);
  status.textContent = message;
}

function exportResults(): void {
  const report = {
    browser: navigator.userAgent,
    adapter: gpu.adapter ? { name: gpu.name, software: gpu.software } : null,
    tolerance: TOLERANCE,
    ...settings,
    families: [...results].map(([family, samples]) => ({
      family,
      verdicts: Object.fromEntries(TASKS.map((task) => [task, findCrossover(samples, task)])),
      samples: samples.map((sample) => ({ ...sample, ...compareAnswers(sample) })),
    })),
  };
  download("gpu-against-cpu.json", new Blob([JSON.stringify(report, null, 2)], { type: "application/json" }));
}

/** A table of the page, under the sentence that sums it up. */
function readTable(name: string, title: string): Table {
  const rows = [...byId<HTMLTableElement>(`${name}-times`).rows].map(({ cells }) =>
    [...cells].map((cell) => cell.textContent!),
  );
  return { title: `${title}. ${byId(`${name}-outcome`).textContent}`, rows };
}

function showPost(): void {
  const adapter = gpu.adapter ? `${gpu.name}${gpu.software ? " (software)" : ""}` : "none";
  const grown = [...results].map(([family, samples]) => ({
    title: families[family].title,
    rows: tableOf(samples),
  }));
  const tables = [readTable("heavy", "A heavy set cover"), ...grown, readTable("batch", "A batch")];
  const textContent = toMarkdown({ Browser: navigator.userAgent, Adapter: adapter }, tables);
  Object.assign(byId("post"), { textContent, hidden: false });
}

function describeGpu(): void {
  const notice = byId("notice");
  byId("adapter").textContent = `WebGPU adapter: ${gpu.adapter ? gpu.name : "none"}`;
  if (!gpu.adapter) notice.textContent = `${gpu.reason} Only the CPU is measured.`;
  else if (gpu.software) {
    notice.textContent =
      "This adapter is software: the CPU imitates a GPU. Its answers are real, but its times say nothing about a real GPU.";
  }
}

for (const family of FAMILIES) familySelect.add(new Option(families[family].title, family));
shown.offer(FAMILIES.map((family) => [family, families[family].title]));
byId("form").addEventListener("submit", (event) => {
  event.preventDefault();
  void run();
});
stopButton.addEventListener("click", () => finish(`Stopped. ${summarise()}`));
exportButton.addEventListener("click", exportResults);
byId("results").before(batchTiming());
byId("copy").addEventListener("click", showPost);
offerCopy(byId("copy"), byId("post"));
offerHeavyModel(newWorker(), gpu.adapter !== undefined);
describeGpu();
refresh();
runButton.disabled = false;

/** A section for the comparison page: one batch of small problems, timed on both processors. */
import { createBatch, type BatchResult } from "dikin/batch";
import { generate, repeated, type Problems } from "../bench/suites/batch/problems.js";
import { encodeOnce, uploadProblems } from "../bench/suites/batch/buffers.js";
import { element, showTable } from "./shared/dom.js";
import { formatCount, formatSeconds, messageOf } from "./shared/format.js";
import { findGpu } from "./shared/webgpu.js";

/** Variables, rows, and the count on a hardware GPU. */
const SHAPES = [
  [2, 10, 100_000],
  [16, 32, 10_000],
  [50, 100, 1000],
];

/** A software adapter gets this share of the count. */
const SOFTWARE_SHARE = 0.01;
const DISTINCT = 200;
const TOLERANCE = 1e-6;
const PROVED = ["optimal", "infeasible", "unbounded"];

interface Timing {
  readonly title: string;
  readonly seconds: number;
  readonly status: readonly string[];
  readonly objective: ArrayLike<number>;
}

/** The second of two runs, since the first allocates and warms up. */
async function timed<T>(work: () => Promise<T>): Promise<T & { seconds: number }> {
  await work();
  const started = performance.now();
  const value = await work();
  return { ...value, seconds: (performance.now() - started) / 1000 };
}

async function* timeBatch(problems: Problems, device: GPUDevice | undefined): AsyncGenerator<Timing> {
  const { model, count, inputs } = problems;
  for (const backend of device ? (["cpu", "gpu"] as const) : (["cpu"] as const)) {
    const own = backend === "gpu" ? device : undefined;
    const batch = await createBatch(model, {
      count,
      backend,
      device: own,
      fallback: false,
      tolerance: TOLERANCE,
    });
    try {
      yield {
        title: `solve, ${backend.toUpperCase()}`,
        ...(await timed<BatchResult>(() => batch.solve(inputs))),
      };
      if (!own) continue;
      const buffers = uploadProblems(own, problems);
      yield { title: "encode, GPU", ...(await timed(() => encodeOnce(own, batch, buffers, problems))) };
    } finally {
      batch.dispose();
    }
  }
}

/** `first` is the CPU's. */
function cellsOf({ title, seconds, status, objective }: Timing, first: Timing): string[] {
  const proved = status.flatMap((word, k) => (PROVED.includes(word) ? [k] : []));
  const isClose = (k: number): boolean =>
    Math.abs(objective[k] - first.objective[k]) <= 1e-3 * (1 + Math.abs(objective[k]));
  const agreeing = proved.filter(
    (k) => status[k] === first.status[k] && (status[k] !== "optimal" || isClose(k)),
  );
  const counts = [proved, agreeing].map(({ length }) => formatCount(length));
  return [title, formatSeconds(seconds), `${(first.seconds / seconds).toPrecision(2)}×`, ...counts];
}

async function measure([numCols, numRows, most]: number[], table: HTMLTableElement): Promise<string> {
  const gpu = await findGpu();
  const count = gpu.adapter && gpu.software ? SOFTWARE_SHARE * most : most;
  const problems = repeated(
    generate({ kind: "qp", numCols, numRows, count: Math.min(count, DISTINCT) }),
    count,
  );
  const device = await gpu.adapter?.requestDevice();
  const timings: Timing[] = [];
  try {
    for await (const timing of timeBatch(problems, device)) {
      timings.push(timing);
      const rows = timings.map((each) => cellsOf(each, timings[0]));
      showTable(table, ["Call", "Time", "Speed", "Proved", "Agree with the CPU"], rows);
    }
  } finally {
    device?.destroy();
  }
  const summary = `${formatCount(count)} problems of ${numCols} variables and ${numRows} rows.`;
  if (!gpu.adapter) return `${summary} ${gpu.reason}`;
  return gpu.software
    ? `${summary} The adapter is a software one, so its times say nothing of a real GPU.`
    : summary;
}

export function batchTiming(): HTMLElement {
  const options = SHAPES.map(([numCols, numRows]) => element("option", {}, `${numCols} × ${numRows}`));
  const shape = element("select", { id: "batch-shape" }, ...options);
  const button = element("button", { id: "batch-run", type: "button" }, "Time a batch");
  const outcome = element("p", { id: "batch-outcome", ariaLive: "polite" });
  const table = element("table", { id: "batch-times" });
  const scroller = element(
    "div",
    { className: "scroll", tabIndex: 0, role: "group", ariaLabel: "Batch times", hidden: true },
    table,
  );
  let busy = false;
  button.addEventListener("click", async () => {
    if (busy) return;
    busy = true;
    table.replaceChildren();
    scroller.hidden = false;
    outcome.textContent = "Compiling and timing…";
    outcome.textContent = await measure(SHAPES[shape.selectedIndex], table).catch(messageOf);
    busy = false;
  });
  const field = element("label", { className: "field" }, element("span", {}, "Variables × rows"), shape);
  const hint =
    "Dense QPs, some infeasible. solve checks every answer in f64 to 1e-6, and on the GPU it gets no help from the CPU. " +
    "encode starts from buffers that are on the GPU already, checks to 1e-4, and its time includes one read-back.";
  return element(
    "section",
    { className: "card" },
    element("h2", {}, "A batch of small problems"),
    element("div", { className: "row fields" }, field, button),
    outcome,
    scroller,
    element("p", { className: "hint" }, hint),
  );
}

/** The charts and the table of one family. */
import { Chart, type ChartSpec } from "../shared/chart.js";
import { byId, element, showTable } from "../shared/dom.js";
import { formatCount, formatNumber, formatResidual, formatSeconds } from "../shared/format.js";
import {
  compareAnswers,
  findCrossover,
  TASKS,
  type Measurement,
  type Sample,
  type Task,
  type Verdict,
} from "./results.js";

const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 2 });

const specFor = (task: Task): ChartSpec => ({
  height: task === "solve" ? 270 : 180,
  x: { label: "Variables", logarithmic: true, empty: [100, 1e6], format: compact.format },
  y: { empty: task === "solve" ? [1e-3, 10] : [1e-5, 0.1], format: formatSeconds },
  lines: [
    { label: "CPU", color: "blue" },
    { label: "GPU", color: "orange" },
  ],
});

const charts = TASKS.map((task) => ({ task, chart: new Chart(byId(`${task}-chart`), specFor(task)) }));

function describeVerdict(verdict: Verdict, samples: Sample[]): string {
  switch (verdict.kind) {
    case "crossover":
      return `Crossover: the GPU is faster from about ${compact.format(verdict.variables)} variables.`;
    case "gpu":
      return "No crossover: the GPU is faster at every size that both finished.";
    case "cpu":
      return "No crossover: the CPU is faster at the largest size that both finished.";
    case "unknown":
      return samples.length === 0 ? "Not measured yet." : "No size has a time on both back ends.";
  }
}

function describeTime(measurement: Measurement | undefined): string {
  if (!measurement) return "–";
  const { status, seconds } = measurement;
  return seconds.solve === undefined ? status.replace("-", " ") : formatSeconds(seconds.solve);
}

function tableRow(sample: Sample): string[] {
  const { variables, cpu, gpu } = sample;
  const answers = compareAnswers(sample);
  const optimum = [cpu, gpu].find((measurement) => measurement?.status === "optimal")?.objective;
  return [
    formatCount(variables),
    describeTime(cpu),
    describeTime(gpu),
    answers ? `${answers.agree ? "✓" : "✗"} ${formatResidual(answers.difference)}` : "–",
    optimum === undefined ? "–" : formatNumber(optimum, 7),
  ];
}

/** The head, then a row for each size. */
export function tableOf(samples: Sample[]): string[][] {
  return [["Variables", "CPU", "GPU", "Difference", "Objective"], ...samples.map(tableRow)];
}

export function showSamples(samples: Sample[]): void {
  const sizes = samples.map(({ variables }) => variables);
  for (const { task, chart } of charts) {
    const verdict = findCrossover(samples, task);
    const lines = [
      samples.map(({ cpu }) => cpu?.seconds[task]),
      samples.map(({ gpu }) => gpu?.seconds[task]),
    ];
    chart.show(
      sizes,
      lines,
      verdict.kind === "crossover" ? { x: verdict.variables, label: "crossover" } : undefined,
    );
    byId(`${task}-verdict`).textContent = describeVerdict(verdict, samples);
  }
  const [head, ...rows] = tableOf(samples);
  showTable(byId("answers"), head, rows);
  const failures = samples.flatMap(({ variables, cpu, gpu }) =>
    [cpu?.error, gpu?.error].flatMap((error) =>
      error ? [`At ${formatCount(variables)} variables: ${error}`] : [],
    ),
  );
  byId("failures").replaceChildren(...failures.map((failure) => element("p", {}, failure)));
}

/** The live plot of gap and residuals, and the sparsity picture. */
import type { Progress } from "dikin";
import { Chart } from "../shared/chart.js";
import { byId, oncePerFrame } from "../shared/dom.js";
import { counted, formatCount } from "../shared/format.js";
import { fitCanvas } from "../shared/shapes.js";
import { cssColor, onLookChange } from "../shared/theme.js";
import type { Sparsity } from "./sparsity.js";

/** A residual can be exactly zero, which a logarithmic axis cannot show. This is f64's rounding. */
const FLOOR = 1e-16;

/** Real matrices can be a thousand times wider than tall. */
const MOST_ASPECT = 2.5;

export class Figures {
  private readonly section = byId("figures");
  private readonly canvas = byId<HTMLCanvasElement>("sparsity");
  private readonly chart = new Chart(byId("convergence"), {
    height: 175,
    x: { label: "Iteration", logarithmic: false, empty: [0, 10], format: formatCount },
    y: { empty: [1e-8, 1], format: (value) => value.toExponential(0).replace("e+0", "").replace("+", "") },
    lines: [
      { label: "Gap", color: "blue" },
      { label: "Primal", color: "orange" },
      { label: "Dual", color: "green" },
    ],
  });
  private readonly plot = oncePerFrame(() => this.drawHistory());
  private history: Progress[] = [];
  private sparsity: Sparsity | undefined;

  constructor() {
    onLookChange(this.canvas, () => this.drawSparsity());
  }

  hide(): void {
    this.section.hidden = true;
  }

  /** Shows a new model, with no iterations yet. */
  start(sparsity: Sparsity): void {
    const { numRows, numCols, nonzeros, width, height } = sparsity;
    this.sparsity = sparsity;
    this.history = [];
    this.section.hidden = false;
    const aspect = Math.min(MOST_ASPECT, Math.max(1 / MOST_ASPECT, width / height));
    this.canvas.style.setProperty("--aspect", String(aspect));
    byId("size").textContent =
      `${counted(numRows, "row")}, ${counted(numCols, "column")}, ${counted(nonzeros, "nonzero")}`;
    this.drawSparsity();
    this.plot();
  }

  /** Presolve or pivots alone may have solved the model, which leaves nothing to plot. */
  finish(): void {
    this.section.classList.toggle("no-iterations", this.history.length === 0);
  }

  add(progress: Progress): void {
    // A new phase reports its start under the number of the step before.
    if (this.history.at(-1)?.iteration === progress.iteration) this.history.pop();
    this.section.classList.remove("no-iterations");
    this.history.push(progress);
    this.plot();
  }

  private drawHistory(): void {
    const lines = (["gap", "primal", "dual"] as const).map((name) =>
      this.history.map(({ residuals }) => Math.max(FLOOR, residuals[name])),
    );
    const iterations = this.history.map(({ iteration }) => iteration);
    // From here on the residuals are those of another problem, whose optimum is the certificate.
    const diagnosis = this.history.find(({ phase }) => phase === "diagnose");
    this.chart.show(iterations, lines, diagnosis && { x: diagnosis.iteration, label: "seeking a proof →" });
  }

  /** A cell's opacity grows with the logarithm of its count, and a single nonzero is still plain to see. */
  private drawSparsity(): void {
    if (!this.sparsity) return;
    const { width, height, counts } = this.sparsity;
    const fullest = Math.log1p(counts.reduce((most, count) => Math.max(most, count), 1));
    fitCanvas(this.canvas);
    const context = this.canvas.getContext("2d")!;
    const [across, down] = [this.canvas.width / width, this.canvas.height / height];
    const gap = Math.min(across, down) > 5 * devicePixelRatio ? devicePixelRatio : 0;
    context.clearRect(0, 0, this.canvas.width, this.canvas.height);
    context.fillStyle = cssColor("blue");
    counts.forEach((count, cell) => {
      if (count === 0) return;
      const [column, row] = [cell % width, Math.floor(cell / width)];
      const [left, top] = [Math.round(column * across), Math.round(row * down)];
      const [right, bottom] = [Math.round((column + 1) * across), Math.round((row + 1) * down)];
      context.globalAlpha = 0.3 + (0.6 * Math.log1p(count)) / fullest;
      context.fillRect(
        left + gap,
        top + gap,
        Math.max(1, right - left - 2 * gap),
        Math.max(1, bottom - top - 2 * gap),
      );
    });
  }
}

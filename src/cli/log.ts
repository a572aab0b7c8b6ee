import type { Progress } from "../result.js";

export interface Output {
  write(text: string): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

const HEADING = " Iter          Objective    Primal      Dual       Gap   Step     Time";
const CLEAR_LINE = "\r\x1b[K";

/** Seconds between two drawings of the progress line. */
const REDRAW = 0.1;

/** Iterations up to 50 get a line each, then every 10th up to 500, every 100th up to 5,000, and so on. */
function earnsLine(iteration: number): boolean {
  let stride = 1;
  while (iteration > 50 * stride) stride *= 10;
  return iteration % stride === 0;
}

function formatLine({ iteration, objective, residuals, step, seconds }: Progress): string {
  return [
    String(iteration).padStart(5),
    objective.toExponential(9).padStart(18),
    ...[residuals.primal, residuals.dual, residuals.gap].map((size) => size.toExponential(1).padStart(9)),
    step.toFixed(2).padStart(6),
    `${seconds.toFixed(2)}s`.padStart(8),
  ].join(" ");
}

/** The iteration log. On a terminal, a progress line below it says what is going on and is redrawn in place. */
export class Log {
  private readonly output: Output;
  private readonly live: boolean;
  private phase: Progress["phase"] | undefined;
  private unlogged: Progress | undefined;
  private activity = "";
  private readonly timer: NodeJS.Timeout | undefined;
  private readonly started = performance.now();

  constructor(output: Output) {
    this.output = output;
    this.live = output.isTTY === true && process.env.TERM !== "dumb";
    if (this.live) this.timer = setInterval(() => this.draw(), 1000 * REDRAW).unref();
  }

  line(text: string): void {
    this.output.write(`${this.live ? CLEAR_LINE : ""}${text}\n`);
    this.draw();
  }

  /** Sets the words of the progress line. */
  doing(activity: string): void {
    this.activity = activity;
    this.draw();
  }

  iteration(progress: Progress): void {
    const { iteration, phase, residuals } = progress;
    this.activity = `Iteration ${iteration}, gap ${residuals.gap.toExponential(1)}; Ctrl-C stops`;
    const newPhase = phase !== this.phase;
    if (this.phase === undefined) this.line(HEADING);
    if (newPhase && phase === "diagnose") this.line("Looking for a proof of infeasibility or unboundedness");
    if (newPhase && this.phase === "diagnose") this.line("Back to the objective");
    this.phase = phase;
    this.unlogged = newPhase || earnsLine(iteration) ? undefined : progress;
    if (!this.unlogged) this.line(formatLine(progress));
  }

  /** Logs the last iterate, if it had no line, and removes the progress line. */
  close(): void {
    clearInterval(this.timer);
    this.activity = "";
    if (this.unlogged) this.line(formatLine(this.unlogged));
    if (this.phase !== undefined) this.line("");
    this.draw();
  }

  private draw(): void {
    if (!this.live) return;
    const seconds = (performance.now() - this.started) / 1000;
    const text = this.activity && `[${seconds.toFixed(1)} s] ${this.activity}`;
    // A line that wrapped could not be cleared.
    this.output.write(CLEAR_LINE + text.slice(0, (this.output.columns || 80) - 1));
  }
}

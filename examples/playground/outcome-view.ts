/** The status line and the figures under it. */
import type { Progress, Residuals, Stats } from "dikin";
import { byId, element, showFacts } from "../shared/dom.js";
import {
  counted,
  formatCount,
  formatNumber,
  formatResidual,
  formatSeconds,
  messageOf,
} from "../shared/format.js";
import { RemoteError } from "../shared/remote.js";
import type { Clash } from "./explain.js";
import type { Outcome, Settings, Summary } from "./worker.js";

type Tone = "idle" | "busy" | "proved" | "caution" | "error";

const LAST_ITERATE = "Nothing is proved; the tables show the last iterate.";

const UNSOLVED: Record<Exclude<Summary["status"], "optimal">, [headline: string, meaning: string]> = {
  infeasible: ["Infeasible", "No point meets all the constraints and bounds."],
  unbounded: ["Unbounded", "The objective can be improved without end."],
  inaccurate: ["Inaccurate", `The tolerance was not reached. ${LAST_ITERATE}`],
  "iteration-limit": ["Iteration limit", LAST_ITERATE],
  "time-limit": ["Time limit", LAST_ITERATE],
  "numerical-error": ["Numerical error", LAST_ITERATE],
  stopped: ["Stopped", LAST_ITERATE],
};

/** Replaces all that is shown. */
export function showStatus(tone: Tone, headline: string, detail = ""): void {
  const status = byId("status");
  status.dataset.tone = tone;
  status.replaceChildren(element("strong", {}, headline), " ", element("span", {}, detail));
  byId("facts").replaceChildren();
  byId("warnings").replaceChildren();
  byId("backend-reason").replaceChildren();
}

const residualFacts = ({ gap, primal, dual }: Residuals): Record<string, string> => ({
  Gap: formatResidual(gap),
  "Primal residual": formatResidual(primal),
  "Dual residual": formatResidual(dual),
});

/** These figures lie outside the status element, so a screen reader is not told of every iteration. */
export function showProgress({ iteration, seconds, objective, residuals }: Progress): void {
  showFacts(byId("facts"), {
    Iterations: formatCount(iteration),
    Time: formatSeconds(seconds),
    Objective: formatNumber(objective, 6),
    ...residualFacts(residuals),
  });
}

function describeBackend(
  { backend, backendReason, gpuSolves, cpuSolves }: Stats,
  settings: Settings,
): string {
  const why = settings.backend === "auto" ? `Why the ${backend.toUpperCase()}: ${backendReason}. ` : "";
  if (backend === "cpu") return why;
  return `${why}The GPU solved ${formatCount(gpuSolves)} of ${counted(gpuSolves + cpuSolves, "linear system")}.`;
}

/** Runs of lines that a sentence lists. */
const LISTED_RUNS = 8;

/** Such as "Lines 3, 7–9". The marks in the editor say the same, but only to the eye. */
function describeLines(lines: number[]): string {
  const firsts = lines.filter((line, k) => lines[k - 1] !== line - 1);
  const lasts = lines.filter((line, k) => lines[k + 1] !== line + 1);
  const runs = firsts
    .slice(0, LISTED_RUNS)
    .map((first, k) => (first === lasts[k] ? first : `${first}–${lasts[k]}`));
  return `${lines.length === 1 ? "line" : "lines"} ${runs.join(", ")}${firsts.length > LISTED_RUNS ? " and more" : ""}`;
}

function describeClash({ rows, colLower, colUpper, lines, minimal }: Clash): string {
  const bounds = colLower.length + colUpper.length;
  const parts = [
    rows.length && counted(rows.length, "constraint"),
    bounds && counted(bounds, "bound"),
  ].filter(Boolean);
  const where = lines.length > 0 ? `, on ${describeLines(lines)},` : "";
  if (rows.length + bounds === 1) return `${parts[0]}${where} cannot hold.`;
  return `${parts.join(" and ")}${where} cannot all hold.${minimal ? " Without any one of them, the others can." : ""}`;
}

export function showSummary({ summary, clash }: Outcome, settings: Settings): void {
  const { status, objective, iterations, residuals, warnings, stats } = summary;
  if (status === "optimal") showStatus("proved", "Optimal", `Objective ${formatNumber(objective, 10)}`);
  else if (clash) showStatus("caution", "Infeasible", describeClash(clash));
  else showStatus("caution", ...UNSOLVED[status]);
  const hasIterate = status !== "infeasible" && status !== "unbounded";
  showFacts(byId("facts"), {
    Iterations: formatCount(iterations),
    ...(stats.pivots > 0 && { Pivots: formatCount(stats.pivots) }),
    Time: formatSeconds(stats.seconds.total),
    "Back end": stats.backend.toUpperCase(),
    ...(hasIterate && residualFacts(residuals)),
    ...(hasIterate && status !== "optimal" && { Objective: formatNumber(objective, 6) }),
  });
  byId("warnings").replaceChildren(...warnings.map((warning) => element("p", {}, warning)));
  byId("backend-reason").textContent = describeBackend(stats, settings);
}

export function showError(error: unknown): void {
  const code = error instanceof RemoteError ? error.code : undefined;
  const advice = code === "integer-model" ? "\nTick “Relax integer variables” to solve it without them." : "";
  showStatus("error", code === "read" ? "Cannot read the model" : "Cannot solve", messageOf(error) + advice);
}

/** The searchable table and the downloads. The worker holds the rows; this shows a page of them. */
import { byId, Choices, download, showTable } from "../shared/dom.js";
import { formatCount, messageOf } from "../shared/format.js";
import { Terminated, type Remote } from "../shared/remote.js";
import { PAGE_ROWS, type Page, type TableName } from "./tables.js";
import type { Outcome, PlaygroundApi } from "./worker.js";

const TABLES: Record<TableName, { title: string; hint?: string }> = {
  conflict: {
    title: "Conflict",
    hint: "No point meets all of these. A variable with no stated bound has a lower bound of 0.",
  },
  multipliers: {
    title: "Multipliers",
    hint: "These rows cannot all hold within the variables' bounds; the heaviest come first. A positive multiplier blames the row's lower bound, a negative one its upper bound.",
  },
  ray: {
    title: "Ray",
    hint: "Moving the variables in this direction stays feasible and improves the objective without end.",
  },
  variables: { title: "Variables" },
  constraints: {
    title: "Constraints",
    hint: "A dual is the change in the objective for each unit by which the bound rises.",
  },
  costRanges: {
    title: "Cost ranges",
    hint: "The solution stays optimal while any one coefficient of the objective moves within its range.",
  },
  boundRanges: {
    title: "Bound ranges",
    hint: "The duals stay the same while any one constraint's bound moves within its range.",
  },
};

/** Milliseconds for which the last answer stays, dimmed, so that a quick solve does not make the page jump. */
const LINGER = 300;

export class SolutionView {
  private readonly section = byId("solution");
  private readonly table = new Choices<TableName>("view", () => this.turnTo(0));
  private readonly search = byId<HTMLInputElement>("search");
  private readonly nonzero = byId<HTMLInputElement>("nonzero");
  private readonly pageInput = byId<HTMLInputElement>("page");
  private readonly worker: Remote<PlaygroundApi>;
  private tables = "";
  private lingering = 0;
  private page = 0;
  private requests = 0;

  constructor(worker: Remote<PlaygroundApi>) {
    this.worker = worker;
    this.search.addEventListener("input", () => this.turnTo(0));
    this.nonzero.addEventListener("change", () => this.turnTo(0));
    this.pageInput.addEventListener("change", () =>
      this.turnTo(Math.floor(Number(this.pageInput.value)) - 1),
    );
    byId("previous").addEventListener("click", () => this.turnTo(this.page - 1));
    byId("next").addEventListener("click", () => this.turnTo(this.page + 1));
    for (const format of ["csv", "json"] as const) {
      byId(`download-${format}`).addEventListener("click", () =>
        worker.call("export", format).then((file) => download(`solution.${format}`, file), showFailure),
      );
    }
  }

  hide(): void {
    this.requests++;
    this.section.hidden = true;
  }

  /** The tables no longer belong to the model. */
  retire(): void {
    this.requests++;
    this.section.inert = true;
    clearTimeout(this.lingering);
    this.lingering = window.setTimeout(() => (this.section.hidden = true), LINGER);
  }

  /** The same table stays open from one solve to the next. */
  async show(outcome: Outcome | undefined): Promise<void> {
    clearTimeout(this.lingering);
    if (!outcome?.tables.length) return this.hide();
    const { tables } = outcome;
    if (tables.join() !== this.tables) this.table.offer(tables.map((name) => [name, TABLES[name].title]));
    this.tables = tables.join();
    this.search.value = "";
    await this.load(0);
  }

  private turnTo(page: number): void {
    this.load(page).catch(showFailure);
  }

  private async load(page: number): Promise<void> {
    const request = ++this.requests;
    const query = {
      table: this.table.value,
      search: this.search.value,
      nonzeroOnly: this.nonzero.checked && this.hasValues(),
      page,
    };
    const found = await this.worker.call("page", query);
    if (request === this.requests) this.draw(found);
  }

  private hasValues(): boolean {
    return this.table.value === "variables" || this.table.value === "constraints";
  }

  private draw({ head, rows, page, matches }: Page): void {
    const { hint } = TABLES[this.table.value];
    const pages = Math.ceil(matches / PAGE_ROWS);
    const first = page * PAGE_ROWS;
    this.page = page;
    this.nonzero.parentElement!.hidden = !this.hasValues();
    byId("view-hint").textContent = hint ?? "";
    showTable(byId("values"), head, rows);
    byId("range").textContent =
      matches === 0
        ? "Nothing matches."
        : `${formatCount(first + 1)} to ${formatCount(first + rows.length)} of ${formatCount(matches)}`;
    Object.assign(this.pageInput, { value: page + 1, max: pages });
    byId("pages").textContent = `of ${formatCount(pages)}`;
    byId("pager").hidden = pages <= 1;
    Object.assign(this.section, { hidden: false, inert: false });
  }
}

function showFailure(error: unknown): void {
  if (!(error instanceof Terminated)) byId("range").textContent = messageOf(error);
}

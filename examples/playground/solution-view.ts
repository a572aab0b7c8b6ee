/** The searchable table and the downloads. The worker holds the rows; this shows a page of them. */
import { byId, Choices, download, showTable } from "../shared/dom.js";
import { formatCount, messageOf } from "../shared/format.js";
import { Terminated, type Remote } from "../shared/remote.js";
import { PAGE_ROWS, type Page, type TableName } from "./tables.js";
import type { PlaygroundApi } from "./worker.js";

const TABLES: Record<TableName, { title: string; hint?: string }> = {
  conflict: {
    title: "Conflict",
    hint: "These rows cannot all hold within the variables' bounds; the heaviest come first. A positive multiplier blames the row's lower bound, a negative one its upper bound.",
  },
  ray: {
    title: "Ray",
    hint: "Moving the variables in this direction stays feasible and improves the objective without end.",
  },
  variables: { title: "Variables" },
  constraints: { title: "Constraints" },
};

export class SolutionView {
  private readonly section = byId("solution");
  private readonly table = new Choices<TableName>("view", () => this.turnTo(0));
  private readonly search = byId<HTMLInputElement>("search");
  private readonly nonzero = byId<HTMLInputElement>("nonzero");
  private readonly pageInput = byId<HTMLInputElement>("page");
  private readonly worker: Remote<PlaygroundApi>;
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

  async show(tables: TableName[]): Promise<void> {
    if (tables.length === 0) return;
    this.table.offer(tables.map((name) => [name, TABLES[name].title]));
    this.search.value = "";
    await this.turnTo(0);
  }

  private async turnTo(page: number): Promise<void> {
    const request = ++this.requests;
    const query = {
      table: this.table.value,
      search: this.search.value,
      nonzeroOnly: this.nonzero.checked,
      page,
    };
    const found = await this.worker.call("page", query).catch(showFailure);
    if (found && request === this.requests) this.draw(found);
  }

  private draw({ head, rows, page, matches }: Page): void {
    const { hint } = TABLES[this.table.value];
    const pages = Math.ceil(matches / PAGE_ROWS);
    const first = page * PAGE_ROWS;
    this.page = page;
    byId("view-hint").textContent = hint ?? "";
    showTable(byId("values"), head, rows);
    byId("range").textContent =
      matches === 0
        ? "Nothing matches."
        : `${formatCount(first + 1)} to ${formatCount(first + rows.length)} of ${formatCount(matches)}`;
    Object.assign(this.pageInput, { value: page + 1, max: pages });
    byId("pages").textContent = `of ${formatCount(pages)}`;
    byId("pager").hidden = pages <= 1;
    this.section.hidden = false;
  }
}

function showFailure(error: unknown): void {
  if (!(error instanceof Terminated)) byId("range").textContent = messageOf(error);
}

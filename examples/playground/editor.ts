/** A text area with line numbers, which can point at one line. */
import { byId } from "../shared/dom.js";

/** More than fit in the editor. Only these are written, so a long text costs nothing to scroll. */
const NUMBERED_LINES = 40;

export class Editor {
  private readonly area = byId<HTMLTextAreaElement>("text");
  private readonly frame = this.area.parentElement!;
  private readonly gutter = byId("gutter");
  private readonly fault = byId("fault");
  private lineCount = 1;

  constructor(onEdit: () => void) {
    this.area.addEventListener("scroll", () => this.numberLines());
    this.area.addEventListener("input", () => {
      this.changed();
      onEdit();
    });
  }

  get text(): string {
    return this.area.value;
  }

  set text(text: string) {
    this.area.value = text;
    this.area.scrollTo(0, 0);
    this.changed();
  }

  /** Marks a line, counted from 1, and puts the cursor at its start. */
  pointAt(line: number): void {
    const before = this.text.split("\n", line - 1);
    const start = before.reduce((length, text) => length + text.length + 1, 0);
    this.frame.style.setProperty("--line-index", String(line - 1));
    this.fault.hidden = false;
    this.area.setSelectionRange(start, start);
    this.area.focus({ preventScroll: true });
    this.area.scrollTo(0, line * this.lineHeight() - this.area.clientHeight / 2);
    this.numberLines();
  }

  private changed(): void {
    this.fault.hidden = true;
    this.lineCount = this.text.split("\n").length;
    this.frame.style.setProperty("--digits", String(String(this.lineCount).length));
    this.numberLines();
  }

  private lineHeight(): number {
    return parseFloat(getComputedStyle(this.area).lineHeight);
  }

  private numberLines(): void {
    const first = Math.max(0, Math.floor(this.area.scrollTop / this.lineHeight()) - 1);
    const length = Math.min(NUMBERED_LINES, this.lineCount - first);
    this.gutter.textContent = Array.from({ length }, (_, k) => first + k + 1).join("\n");
    this.frame.style.setProperty("--first-line", String(first));
    this.frame.style.setProperty("--scroll", `${this.area.scrollTop}px`);
  }
}

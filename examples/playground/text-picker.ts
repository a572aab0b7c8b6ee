/** The editor and the list above it: the samples, and the texts that are the visitor's own. */
import { byId } from "../shared/dom.js";
import { Editor } from "./editor.js";
import { SAMPLES } from "./samples.js";
import type { Fields } from "./session.js";

const TITLES = {
  own: "Your own model",
  earlier: "Your earlier model",
  opened: "Opened from a link or a file",
};
type Entry = keyof typeof TITLES;

export class TextPicker {
  readonly editor = new Editor(() => this.keepEdit());
  readonly texts: Partial<Record<Entry, string>> = {};
  private readonly list = byId<HTMLSelectElement>("sample");

  /** `onPick` is called when an entry with some text has been chosen. */
  constructor(texts: Fields, chosen: string | undefined, onPick: () => void) {
    for (const [name, { title }] of Object.entries(SAMPLES)) this.list.add(new Option(title, name));
    this.keep("own", "");
    for (const entry of Object.keys(TITLES) as Entry[]) if (texts[entry]) this.keep(entry, texts[entry]);
    this.show(this.has(chosen) ? chosen : this.list.value);
    this.list.addEventListener("change", () => {
      this.show(this.list.value);
      if (this.editor.text) onPick();
    });
  }

  get chosen(): string {
    return this.list.value;
  }

  /** Shows a text from elsewhere. The visitor's own stays in the list. */
  open(text: string): void {
    const same = [...this.list.options].find(({ value }) => this.textOf(value) === text);
    if (!same) this.keep("opened", text);
    this.show(same?.value ?? "opened");
  }

  private has(entry: string | undefined): entry is string {
    return [...this.list.options].some(({ value }) => value === entry);
  }

  private textOf(entry: string): string {
    return SAMPLES[entry]?.text ?? this.texts[entry as Entry];
  }

  private show(entry: string): void {
    this.list.value = entry;
    this.editor.text = this.textOf(entry);
  }

  private keep(entry: Entry, text: string): void {
    this.texts[entry] = text;
    if (!this.has(entry)) this.list.add(new Option(TITLES[entry], entry));
  }

  /** An edit makes any text the visitor's own. The one that it displaces is not lost to a stray key. */
  private keepEdit(): void {
    if (this.chosen !== "own" && this.texts.own?.trim()) this.keep("earlier", this.texts.own);
    this.keep("own", this.editor.text);
    this.list.value = "own";
  }
}

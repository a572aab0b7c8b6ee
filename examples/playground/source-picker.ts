/** Where the model comes from: the editor, a file or a generator. */
import { families, type FamilyName } from "../../bench/families.js";
import { byId, Choices } from "../shared/dom.js";
import { Editor } from "./editor.js";
import { SAMPLES } from "./samples.js";

export type Source =
  | { kind: "text"; contents: string }
  | { kind: "file"; contents: File }
  | { kind: "generate"; family: FamilyName; variables: number };

const KINDS: [Source["kind"], string][] = [
  ["text", "Type"],
  ["file", "File"],
  ["generate", "Generate"],
];

/** The entry of the sample list that keeps what the visitor typed. */
const OWN = "own";

export class SourcePicker {
  readonly editor = new Editor(() => this.keepEdit());
  private readonly kind = new Choices<Source["kind"]>("source", () => this.showPanel());
  private readonly sample = byId<HTMLSelectElement>("sample");
  private readonly family = byId<HTMLSelectElement>("family");
  private readonly fileInput = byId<HTMLInputElement>("file");
  private readonly onPick: () => void;
  private ownText = "";
  private file: File | undefined;

  /** `onPick` is called when a sample or a file has been chosen. */
  constructor(onPick: () => void) {
    this.onPick = onPick;
    this.kind.offer(KINDS);
    for (const [name, { title }] of Object.entries(SAMPLES)) this.sample.add(new Option(title, name));
    for (const [name, { title }] of Object.entries(families)) this.family.add(new Option(title, name));
    this.sample.add(new Option("Your own model", OWN));
    this.editor.text = SAMPLES[this.sample.value].text;
    this.sample.addEventListener("change", () => {
      this.editor.text = this.sample.value === OWN ? this.ownText : SAMPLES[this.sample.value].text;
      if (this.editor.text) onPick();
    });
    byId("pick").addEventListener("click", () => this.fileInput.click());
    this.fileInput.addEventListener("change", () => {
      this.takeFile(this.fileInput.files?.[0]);
      // Choosing the same file again, after mending it, must count as a change.
      this.fileInput.value = "";
    });
    this.acceptDrops();
  }

  /** Undefined while a file is still to be chosen, which this then asks for. */
  take(): Source | undefined {
    const kind = this.kind.value;
    if (kind === "text") return { kind, contents: this.editor.text };
    if (kind === "generate") {
      const variables = Number(byId<HTMLSelectElement>("variables").value);
      return { kind, family: this.family.value as FamilyName, variables };
    }
    if (this.file) return { kind, contents: this.file };
    this.fileInput.click();
    return undefined;
  }

  private keepEdit(): void {
    this.ownText = this.editor.text;
    this.sample.value = OWN;
  }

  private showPanel(): void {
    for (const [kind] of KINDS) byId(`${kind}-panel`).hidden = kind !== this.kind.value;
  }

  private takeFile(file: File | undefined): void {
    if (!file) return;
    this.file = file;
    byId("file-name").textContent = file.name;
    this.kind.value = "file";
    this.showPanel();
    this.onPick();
  }

  private acceptDrops(): void {
    const highlight = (on: boolean): boolean => document.body.classList.toggle("dragging", on);
    const holdsFile = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;
    addEventListener("dragover", (event) => {
      if (highlight(holdsFile(event))) event.preventDefault();
    });
    addEventListener("dragleave", () => highlight(false));
    addEventListener("drop", (event) => {
      highlight(false);
      if (!holdsFile(event)) return;
      event.preventDefault();
      this.takeFile(event.dataTransfer?.files[0]);
    });
  }
}

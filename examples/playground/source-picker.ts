/** Where the model comes from: the editor, a file or a generator. */
import { families, type FamilyName } from "../../bench/families.js";
import { toUtf8 } from "../../src/formats/decode.js";
import { runPausing } from "../../src/steps.js";
import { byId, Choices } from "../shared/dom.js";
import { LONGEST_TEXT } from "./link.js";
import { showStatus } from "./outcome-view.js";
import type { Session } from "./session.js";
import { TextPicker } from "./text-picker.js";

export type Source =
  | { kind: "text"; contents: string }
  | { kind: "file"; contents: File }
  | { kind: "generate"; family: FamilyName; variables: number };

const KINDS: [Source["kind"], string][] = [
  ["text", "Type"],
  ["file", "File"],
  ["generate", "Generate"],
];

/** A file's text, decoded as the reader decodes it. Undefined if it is too large to edit, or is no text. */
async function textOf(file: File): Promise<string | undefined> {
  if (file.size > LONGEST_TEXT) return undefined;
  try {
    return new TextDecoder().decode(
      await runPausing(toUtf8(new Uint8Array(await file.arrayBuffer()), LONGEST_TEXT)),
    );
  } catch {
    return undefined;
  }
}

export class SourcePicker {
  readonly texts: TextPicker;
  private readonly kind = new Choices<Source["kind"]>("source", () => this.show(this.kind.value));
  private readonly family = byId<HTMLSelectElement>("family");
  private readonly fileInput = byId<HTMLInputElement>("file");
  private readonly onPick: () => void;
  private file: File | undefined;
  private fileText: string | undefined;

  /** `onPick` is called when a sample or a file has been chosen. */
  constructor({ fields, texts }: Session, onPick: () => void) {
    this.onPick = onPick;
    this.texts = new TextPicker(texts, fields.sample, onPick);
    this.kind.offer(KINDS);
    for (const [name, { title }] of Object.entries(families)) this.family.add(new Option(title, name));
    if (texts.file !== undefined) this.hold(new File([texts.file], fields.file), texts.file);
    this.show(fields.kind === "generate" || (fields.kind === "file" && this.file) ? fields.kind : "text");
    byId("pick").addEventListener("click", () => this.fileInput.click());
    byId("edit-file").addEventListener("click", () => {
      this.open(this.fileText);
      byId("text").focus();
      onPick();
    });
    this.fileInput.addEventListener("change", () => {
      void this.takeFile(this.fileInput.files?.[0]);
      // Choosing the same file again, after mending it, must count as a change.
      this.fileInput.value = "";
    });
    this.acceptDrops();
  }

  /** What the constructor needs to come back to this state. A file too large to edit is not kept. */
  session(): Session {
    return {
      fields: { kind: this.kind.value, sample: this.texts.chosen, file: this.file?.name ?? "" },
      texts: { ...this.texts.texts, ...(this.fileText !== undefined && { file: this.fileText }) },
    };
  }

  /** Shows this text in the editor, or with none the generator. */
  open(text: string | undefined): void {
    this.show(text === undefined ? "generate" : "text");
    if (text !== undefined) this.texts.open(text);
  }

  /** The model's text; undefined for a generated one. */
  text(): string | undefined {
    if (this.kind.value !== "file") return this.kind.value === "text" ? this.texts.editor.text : undefined;
    if (this.fileText !== undefined) return this.fileText;
    throw new Error(
      this.file ? "This file is too large for a link, or is not text." : "Choose a file first.",
    );
  }

  /** Undefined while a file is still to be chosen, which this then asks for. */
  take(): Source | undefined {
    const kind = this.kind.value;
    if (kind === "text") return { kind, contents: this.texts.editor.text };
    if (kind === "generate") {
      const variables = Number(byId<HTMLSelectElement>("variables").value);
      return { kind, family: this.family.value as FamilyName, variables };
    }
    if (this.file) return { kind, contents: this.file };
    this.fileInput.click();
    return undefined;
  }

  private show(chosen: Source["kind"]): void {
    this.kind.value = chosen;
    for (const [kind] of KINDS) byId(`${kind}-panel`).hidden = kind !== chosen;
  }

  private hold(file: File, text: string | undefined): void {
    this.file = file;
    this.fileText = text;
    byId("file-name").textContent = file.name;
    byId("edit-file").hidden = text === undefined;
  }

  private async takeFile(file: File | undefined): Promise<void> {
    if (!file) return;
    showStatus("busy", "Reading…");
    this.hold(file, await textOf(file));
    this.show("file");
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
      void this.takeFile(event.dataTransfer?.files[0]);
    });
  }
}

/** Keeping the model over a reload, and the buttons that take it elsewhere: a link and the downloads. */
import { byId, copyText, download } from "../shared/dom.js";
import { messageOf } from "../shared/format.js";
import { Terminated, type Remote } from "../shared/remote.js";
import { fromFragment, holdsModel, toFragment } from "./link.js";
import { readFields, saveSession, writeFields } from "./session.js";
import type { SourcePicker } from "./source-picker.js";
import type { PlaygroundApi } from "./worker.js";

export class Sharing {
  private readonly controls = byId("playground");
  private readonly note = byId("share-note");
  private readonly link = byId<HTMLInputElement>("link");
  private readonly picker: SourcePicker;
  private readonly worker: Remote<PlaygroundApi>;

  constructor(picker: SourcePicker, worker: Remote<PlaygroundApi>) {
    this.picker = picker;
    this.worker = worker;
    for (const id of ["form", "settings"])
      for (const type of ["input", "change"]) byId(id).addEventListener(type, () => this.changed());
    this.onPress("share", () => this.share());
    for (const format of ["lp", "mps"] as const)
      this.onPress(`download-${format}`, () => this.download(format));
    this.link.addEventListener("focus", () => this.link.select());
  }

  /** The model is no longer the one in the address, which a reload would bring back. */
  changed(): void {
    if (holdsModel(location.hash)) history.replaceState(null, "", location.pathname + location.search);
    this.link.hidden = true;
    const { fields, texts } = this.picker.session();
    const saved = saveSession({ fields: { ...readFields(this.controls), ...fields }, texts });
    this.note.textContent = saved
      ? ""
      : "This browser will not keep the model over a reload. Download it to keep it.";
  }

  /** Takes the model from the address, if it holds one. Throws if that cannot be read. */
  async openLink(): Promise<void> {
    if (!holdsModel(location.hash)) return;
    const { text, fields } = await fromFragment(location.hash);
    writeFields(this.controls, fields);
    this.picker.open(text);
  }

  private onPress(id: string, action: () => Promise<void>): void {
    byId(id).addEventListener("click", () => {
      this.note.textContent = "";
      this.link.hidden = true;
      action().catch(
        (error) => (this.note.textContent = error instanceof Terminated ? "" : messageOf(error)),
      );
    });
  }

  private async share(): Promise<void> {
    const fragment = await toFragment({ text: this.picker.text(), fields: readFields(this.controls) });
    history.replaceState(null, "", fragment);
    Object.assign(this.link, { value: location.href, hidden: false });
    this.note.textContent = (await copyText(location.href))
      ? "The link is copied. It holds the whole model, and nothing is uploaded."
      : "Copy this link. It holds the whole model, and nothing is uploaded.";
  }

  /** A text in its own format is saved as it stands, with its comments and even its faults. */
  private async download(format: "lp" | "mps"): Promise<void> {
    const source = this.picker.take();
    if (!source) return;
    const asTyped = source.kind === "text" && /^\s*ROWS\s*$/im.test(source.contents) === (format === "mps");
    download(
      `model.${format}`,
      asTyped ? new Blob([source.contents]) : await this.worker.call("write", { source, format }),
    );
  }
}

/** Lines joined at a time. Joining early lets their pieces die young, which spares the collector millions of strings. */
const BATCH = 1024;

/** The text of a file, built a line at a time. */
export class Lines {
  private readonly joined: string[] = [];
  private batch: string[] = [];
  private pendingHeading: string | undefined;

  /** A heading that is written only if a line follows before the next one. */
  section(heading: string): void {
    this.pendingHeading = heading;
  }

  add(line: string): void {
    if (this.pendingHeading !== undefined) this.batch.push(this.pendingHeading);
    this.pendingHeading = undefined;
    if (this.batch.push(line) < BATCH) return;
    this.joined.push(this.batch.join("\n"));
    this.batch = [];
  }

  /** The whole text, with `last` as its closing line. */
  end(last: string): string {
    return [...this.joined, ...this.batch, last, ""].join("\n");
  }
}

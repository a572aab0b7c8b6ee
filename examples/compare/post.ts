/** Results as Markdown, for a visitor to post. */

export interface Table {
  readonly title: string;
  /** The head, then the body. */
  readonly rows: readonly (readonly string[])[];
}

const line = (cells: readonly string[]): string =>
  `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;

/** Tables with nothing under their head are left out. */
export function toMarkdown(facts: Record<string, string>, tables: readonly Table[]): string {
  const list = Object.entries(facts).map(([name, value]) => `- ${name}: ${value}`);
  const filled = tables.filter(({ rows }) => rows.length > 1);
  const parts = filled.map(({ title, rows: [head, ...body] }) =>
    [title, "", line(head), line(head.map((_, k) => (k === 0 ? "---" : "--:"))), ...body.map(line)].join(
      "\n",
    ),
  );
  return [list.join("\n"), ...parts].join("\n\n");
}

import { expect, test } from "vitest";
import { render } from "../../examples/build/markdown.js";

const locate = (target) => (target.endsWith(".ts") ? undefined : `site/${target}`);

test("headings get GitHub's anchors, and a link to source code becomes its text", () => {
  const page = render(
    "# `A` & b\n## The `x` rule, again\n## Limits\n## Limits\n[one](a.md) [two](b.ts)",
    locate,
  );
  expect(page.title).toBe("A &amp; b");
  expect(page.sections.map(({ id }) => id)).toEqual(["the-x-rule-again", "limits", "limits-1"]);
  expect(page.html).toContain('<a href="site/a.md">one</a> two');
});

test.each(["js", "sh", "text"])("a %s block keeps its characters, as text", (language) => {
  const code = 'const a = "<b>" // <i> # & "\nb < `c';
  const { html } = render(`~~~${language}\n${code}\n~~~`, locate);
  expect(html.replace(/<[^>]*>/g, "").replace(/&#(\d+);/g, (_, unit) => String.fromCharCode(unit))).toBe(
    code,
  );
});

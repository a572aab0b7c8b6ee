/** Where a model's constraints stand in its file, for an editor that marks them. The package does not export this. */
import type { ModelSource } from "./decode.js";
import { LIMITS } from "./limits.js";
import { readWithin } from "./read.js";

type Indices = Iterable<number>;

/** The lines, counted from 1 and in order, that state these rows and these columns' bounds. A default has no line. */
export async function linesOf(
  source: ModelSource,
  parts: { rows: Indices; colLower: Indices; colUpper: Indices },
): Promise<number[]> {
  const { text, places } = await readWithin(source, LIMITS);
  const spans = [
    ...Array.from(parts.rows, places.row).flat(),
    ...Array.from(parts.colLower, places.lower),
    ...Array.from(parts.colUpper, places.upper),
  ].filter(([start]) => start >= 0);
  const lines = new Set<number>();
  let line = 1;
  let position = 0;
  for (const [start, end] of spans.sort(([a], [b]) => a - b)) {
    line += text.breaks(position, (position = start));
    for (let more = text.breaks(start, end); more >= 0; more--) lines.add(line + more);
  }
  return [...lines].sort((a, b) => a - b);
}

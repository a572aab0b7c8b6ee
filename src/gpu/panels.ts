/**
 * The factor's layout on the GPU. Supernodes are cut into panels of at most 32 columns, and the panels and
 * their columns are renumbered by level of the elimination tree, so that each level is one range of both.
 */
import type { Symbolic } from "../sparse/symbolic-types.js";

/** The width of a full panel and the side of a tile: one bit of a mask for each. */
export const TILE = 32;

export interface Panels {
  readonly count: number;
  /** The place of each index of K in the new order. */
  readonly position: Int32Array;
  /** Level l has the panels `levelStarts[l]` up to `levelStarts[l + 1]`. Leaves are level 0. */
  readonly levelStarts: Int32Array;
  readonly level: Int32Array;
  /** Panel p has the columns `firstColumn[p]` up to `firstColumn[p + 1]`; `panelOf` is the inverse. */
  readonly firstColumn: Int32Array;
  readonly panelOf: Int32Array;
  /** Its rows are `height[p]` of `rows` from `firstRow[p]` on: ascending, its own columns first. */
  readonly firstRow: Int32Array;
  readonly height: Int32Array;
  readonly rows: Int32Array;
  /** Where its values start. The last entry is the size of the factor. */
  readonly address: Float64Array;
}

export const widthOf = ({ firstColumn }: Panels, p: number): number => firstColumn[p + 1] - firstColumn[p];

/** The panels in the symbolic factor's own order. */
function cutSupernodes({ size, numSupernodes, firstColumn, rowStarts, rows }: Symbolic) {
  const cuts: { column: number; width: number; firstRow: number; height: number; level: number }[] = [];
  // For each column, the level that its panel must have at least.
  const above = new Int32Array(size);
  for (let s = 0; s < numSupernodes; s++) {
    for (let column = firstColumn[s]; column < firstColumn[s + 1]; column += TILE) {
      const width = Math.min(TILE, firstColumn[s + 1] - column);
      const firstRow = rowStarts[s] + column - firstColumn[s];
      const height = rowStarts[s + 1] - firstRow;
      let level = 0;
      for (let k = 0; k < width; k++) level = Math.max(level, above[column + k]);
      if (height > width) above[rows[firstRow + width]] = Math.max(above[rows[firstRow + width]], level + 1);
      cuts.push({ column, width, firstRow, height, level });
    }
  }
  return cuts;
}

export function layOutPanels(symbolic: Symbolic): Panels {
  // Like shapes end up side by side, where they share a job.
  const cuts = cutSupernodes(symbolic).sort(
    (a, b) => a.level - b.level || a.width - b.width || a.height - b.height,
  );
  const count = cuts.length;
  const renumbered = new Int32Array(symbolic.size);
  const panelOf = new Int32Array(symbolic.size);
  const firstColumn = new Int32Array(count + 1);
  const address = new Float64Array(count + 1);
  const levelStarts = new Int32Array((cuts.at(-1)?.level ?? -1) + 2);
  cuts.forEach(({ column, width, height, level }, p) => {
    for (let k = 0; k < width; k++) renumbered[column + k] = firstColumn[p] + k;
    firstColumn[p + 1] = firstColumn[p] + width;
    panelOf.fill(p, firstColumn[p], firstColumn[p + 1]);
    address[p + 1] = address[p] + width * height;
    levelStarts[level + 1] = p + 1;
  });
  return {
    count,
    position: symbolic.position.map((k) => renumbered[k]),
    levelStarts,
    level: Int32Array.from(cuts, (cut) => cut.level),
    firstColumn,
    panelOf,
    firstRow: Int32Array.from(cuts, (cut) => cut.firstRow),
    height: Int32Array.from(cuts, (cut) => cut.height),
    // A panel's rows lie on one path to the root, so they still ascend.
    rows: symbolic.rows.map((k) => renumbered[k]),
    address,
  };
}

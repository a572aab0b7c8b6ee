/** Row and column scales R and C that bring the entries of R A C near 1. Powers of two, so scaling is exact. */
import type { Csc } from "../sparse/csc.js";

export interface Scales {
  readonly row: Float64Array;
  readonly col: Float64Array;
}

const GEOMETRIC_PASSES = 3;

/** Entries this far below their line's largest say nothing about its units. */
const NEGLIGIBLE = 1e-8;

const powerOfTwo = (value: number): number => 2 ** Math.round(Math.log2(value));

/** The scale that centres magnitudes from `least` to `most` on 1. */
const centring = (least: number, most: number): number =>
  most > 0 ? 1 / (Math.sqrt(Math.max(least, NEGLIGIBLE * most)) * Math.sqrt(most)) : 1;

function isWellScaled({ values }: Csc): boolean {
  for (let p = 0; p < values.length; p++) {
    const size = Math.abs(values[p]);
    if (size < 0.5 || size > 2) return false;
  }
  return true;
}

function scaleRows(a: Csc, { row, col }: Scales, choose: typeof centring): void {
  const { numRows, numCols, starts, indices, values } = a;
  const least = new Float64Array(numRows).fill(Infinity);
  const most = new Float64Array(numRows);
  for (let j = 0; j < numCols; j++) {
    for (let p = starts[j], end = starts[j + 1]; p < end; p++) {
      const i = indices[p];
      const size = Math.abs(values[p]) * col[j];
      if (size < least[i]) least[i] = size;
      if (size > most[i]) most[i] = size;
    }
  }
  for (let i = 0; i < numRows; i++) row[i] = choose(least[i], most[i]);
}

function scaleColumns(a: Csc, { row, col }: Scales, choose: typeof centring): void {
  const { numCols, starts, indices, values } = a;
  for (let j = 0; j < numCols; j++) {
    let least = Infinity;
    let most = 0;
    for (let p = starts[j], end = starts[j + 1]; p < end; p++) {
      const size = Math.abs(values[p]) * row[indices[p]];
      if (size < least) least = size;
      if (size > most) most = size;
    }
    col[j] = choose(least, most);
  }
}

/** Geometric-mean passes, then a largest entry near 1 in each column and row. */
export function chooseScales(a: Csc): Scales {
  const scales = { row: new Float64Array(a.numRows).fill(1), col: new Float64Array(a.numCols).fill(1) };
  if (isWellScaled(a)) return scales;
  for (let pass = 0; pass < GEOMETRIC_PASSES; pass++) {
    scaleRows(a, scales, centring);
    scaleColumns(
      a,
      scales,
      pass < GEOMETRIC_PASSES - 1 ? centring : (least, most) => powerOfTwo(centring(least, most)),
    );
  }
  scaleRows(a, scales, (_, most) => (most > 0 ? powerOfTwo(1 / most) : 1));
  return scales;
}

/** The least and greatest value of a row over the column bounds, and the column bounds that these imply. */
import type { Workspace } from "./workspace.js";

/** An implied bound may miss the stated one by this share of 1 + its size, so that a tie survives rounding. */
const TIE = 1e-11;

/** Row i's least value is at index 2i of each array, its greatest at 2i + 1. */
export class Activities {
  /** The sum of the finite terms, the sum of their magnitudes, and the number of infinite terms. */
  readonly sum: Float64Array;
  readonly terms: Float64Array;
  readonly infinite: Int32Array;
  private readonly work: Workspace;

  constructor(work: Workspace) {
    this.work = work;
    this.sum = new Float64Array(2 * work.numRows);
    this.terms = new Float64Array(2 * work.numRows);
    this.infinite = new Int32Array(2 * work.numRows);
  }

  measure(i: number): void {
    const { rows, colLower, colUpper, rowTerms } = this.work;
    const { index, value } = rows;
    let least = 0;
    let most = 0;
    let leastTerms = rowTerms[i];
    let mostTerms = leastTerms;
    let leastInfinite = 0;
    let mostInfinite = 0;
    for (let p = rows.start[i], end = rows.end[i]; p < end; p++) {
      const a = value[p];
      const atLower = a * colLower[index[p]];
      const atUpper = a * colUpper[index[p]];
      const low = a > 0 ? atLower : atUpper;
      const high = a > 0 ? atUpper : atLower;
      if (low === -Infinity) leastInfinite++;
      else {
        least += low;
        leastTerms += Math.abs(low);
      }
      if (high === Infinity) mostInfinite++;
      else {
        most += high;
        mostTerms += Math.abs(high);
      }
    }
    this.set(2 * i, least, leastTerms, leastInfinite);
    this.set(2 * i + 1, most, mostTerms, mostInfinite);
  }

  /** Makes row i imply nothing until it is measured again. */
  forget(i: number): void {
    this.infinite[2 * i] = this.infinite[2 * i + 1] = 2;
  }

  /** Whether row i, where column j has coefficient a, keeps xⱼ within its lower (1) or upper (-1) bound. */
  implies(i: number, j: number, a: number, side: number): boolean {
    const { colLower, colUpper, rowLower, rowUpper } = this.work;
    const fromLower = a * side > 0;
    const at = fromLower ? 2 * i + 1 : 2 * i;
    if (this.infinite[at] > 1) return false;
    const own = a * (side > 0 ? colUpper[j] : colLower[j]);
    const ownIsFinite = Number.isFinite(own);
    if (ownIsFinite && this.infinite[at] > 0) return false;
    const implied = ((fromLower ? rowLower[i] : rowUpper[i]) - this.sum[at] + (ownIsFinite ? own : 0)) / a;
    const stated = side > 0 ? colLower[j] : colUpper[j];
    const noise = (Number.EPSILON * this.terms[at]) / Math.abs(a);
    return side * (implied - stated) >= noise - TIE * (1 + Math.abs(stated));
  }

  private set(at: number, sum: number, terms: number, infinite: number): void {
    this.sum[at] = sum;
    this.terms[at] = terms;
    this.infinite[at] = infinite;
  }
}

/**
 * The problem while it shrinks, under its original indices, and the edits that all reductions share.
 * Q is never edited: a column in Q can only be fixed, and its share of the costs is added at the end.
 */
import type { Problem } from "../model/types.js";
import type { Constraints } from "./activity.js";
import { editableColumns, type Lines } from "./lines.js";
import { DualLog, PrimalLog } from "./postsolve.js";
import { CERTAIN, withoutNoise } from "./tolerances.js";
import type { Presolved, Reduction } from "./types.js";
import { Worklist } from "./worklist.js";

export class Workspace {
  readonly original: Problem;
  readonly numRows: number;
  readonly numCols: number;
  readonly rows: Lines;
  readonly cols: Lines;
  readonly cost: Float64Array;
  readonly colLower: Float64Array;
  readonly colUpper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  offset: number;
  /** The largest term that has been moved into each row's bounds, and into each cost. */
  readonly rowTerms: Float64Array;
  readonly costTerms: Float64Array;
  /** The value of each fixed column; zero for the others. */
  readonly fixed: Float64Array;
  /** Columns whose bounds have changed without their rows being told yet. */
  private readonly boundsMoved: Uint8Array;
  /** How many slack columns each row has absorbed. */
  readonly slacks: Uint8Array;
  readonly rowList: Worklist;
  readonly colList: Worklist;
  readonly primal = new PrimalLog();
  readonly dual = new DualLog();
  changed = false;
  rowsRemoved = 0;
  /** Entries that substitutions may still visit. It keeps their time and their log linear in the input. */
  allowance: number;
  certificate: Exclude<Presolved, Reduction> | undefined = undefined;

  constructor(problem: Problem) {
    const { numRows, numCols, starts } = problem.matrix;
    this.original = problem;
    this.numRows = numRows;
    this.numCols = numCols;
    this.cols = editableColumns(problem.matrix);
    this.rows = this.cols.across;
    this.cost = problem.cost.slice();
    this.colLower = problem.colLower.slice();
    this.colUpper = problem.colUpper.slice();
    this.rowLower = problem.rowLower.slice();
    this.rowUpper = problem.rowUpper.slice();
    this.offset = problem.offset;
    this.rowTerms = new Float64Array(numRows);
    this.costTerms = new Float64Array(numCols);
    this.fixed = new Float64Array(numCols);
    this.boundsMoved = new Uint8Array(numCols);
    this.slacks = new Uint8Array(numRows);
    this.rowList = new Worklist(this.rows);
    this.colList = new Worklist(this.cols);
    this.allowance = 40 * starts[numCols] + 1000;
  }

  constraints(): Constraints {
    const { rows, rowLower, rowUpper, rowTerms, colLower: lower, colUpper: upper } = this;
    return { lines: rows, lineLower: rowLower, lineUpper: rowUpper, lineTerms: rowTerms, lower, upper };
  }

  isLinear(j: number): boolean {
    const { hessian } = this.original;
    return !hessian || hessian.starts[j] === hessian.starts[j + 1];
  }

  /** Moves a constant term of row i into its bounds. */
  shiftRow(i: number, term: number): void {
    if (term === 0) return;
    const terms = (this.rowTerms[i] = Math.max(this.rowTerms[i], Math.abs(term)));
    this.rowLower[i] = withoutNoise(this.rowLower[i] - term, terms);
    this.rowUpper[i] = withoutNoise(this.rowUpper[i] - term, terms);
  }

  setRowBounds(i: number, lower: number, upper: number): void {
    this.rowLower[i] = lower;
    this.rowUpper[i] = upper;
    this.rowList.touch(i);
    this.colList.touchAcross(i);
    this.changed = true;
  }

  setColumnBounds(j: number, lower: number, upper: number): void {
    this.colLower[j] = lower;
    this.colUpper[j] = upper;
    this.boundsMoved[j] = 1;
    this.colList.touch(j);
  }

  /** Tells the rows of column j if its bounds have moved. */
  announceBounds(j: number): void {
    if (!this.boundsMoved[j]) return;
    this.boundsMoved[j] = 0;
    this.rowList.touchAcross(j);
  }

  removeRow(i: number): void {
    this.rowList.remove(i, this.colList);
    this.rowsRemoved++;
    this.changed = true;
  }

  removeColumn(j: number): void {
    this.colList.remove(j, this.rowList);
    this.changed = true;
  }

  /** Takes column j out at a value. A caller that leaves it at zero may set it later, by the primal log. */
  fix(j: number, value: number): void {
    const { start, end, index, value: a } = this.cols;
    this.dual.column(this.cols, j, this.cost[j]);
    this.fixed[j] = value;
    this.offset += this.cost[j] * value;
    for (let p = start[j]; p < end[j]; p++) this.shiftRow(index[p], a[p] * value);
    this.removeColumn(j);
  }

  /** Logs that xⱼ, with coefficient a, is to be found from row i as it is now. */
  solveLater(i: number, j: number, a: number): void {
    this.primal
      .line(this.rows, i, j)
      .close(j, a, this.rowLower[i], this.rowUpper[i], this.colLower[j], this.colUpper[j]);
  }

  /** Claims the Farkas vector yᵢ eᵢ + yₖ eₖ of the current problem, where a second row cancels the first. */
  proveInfeasible(i: number, yi: number, k = -1, yk = 0): void {
    if (this.certificate) return;
    const { start, end, index, value } = this.rows;
    const y = new Float64Array(this.numRows);
    const z = new Float64Array(this.numCols);
    y[i] = yi;
    if (k >= 0) y[k] = yk;
    else for (let p = start[i]; p < end[i]; p++) z[index[p]] = -yi * value[p];
    this.certificate = { kind: "infeasible", farkas: this.dual.replay(y, z, undefined) };
  }

  /** Claims the ray dⱼ eⱼ + dₖ eₖ of the current problem, if its gain is beyond doubt. */
  proveRay(j: number, dj: number, k = j, dk = 0): void {
    const { cost, costTerms } = this;
    const terms =
      Math.abs(dj) * (Math.abs(cost[j]) + costTerms[j]) + Math.abs(dk) * (Math.abs(cost[k]) + costTerms[k]);
    if (this.certificate || dj * cost[j] + dk * cost[k] >= -CERTAIN * (1 + terms)) return;
    const ray = new Float64Array(this.numCols);
    ray[k] = dk;
    ray[j] = dj;
    this.certificate = { kind: "improving-ray", ray: this.primal.replay(ray, true) };
  }
}

/**
 * A problem's own units: a typical size u for each variable and row, and one for the objective. They make the
 * logarithms of aᵢⱼ uⱼ / uᵢ, of bound / u, and of cⱼ uⱼ and qⱼⱼ uⱼ² over the objective's unit least in the sense of
 * least squares, so they follow any change of the caller's units. The data are never scaled: the iteration depends
 * on units only through its start and its floors.
 */
import type { Int, Real } from "../../portable.js";
import { clear, copy, Dense, larger, powerOfTwo, roughLog, smaller } from "./machine.js";
import type { DenseProblem } from "./problem.js";

const MAX_SWEEPS = 10;

/** The sweeps end once no column's logarithm moves by this much. */
const SETTLED = 0.5;

/** An entry below this share of the largest in its row, and in its column, has no say: it may be a rounded cos(π/2). */
const NEGLIGIBLE = 1e-6;

export class Units {
  /** For each constraint. During the sweeps this and `objective` hold logarithms. */
  readonly sizes: Float64Array;
  objective: Real = 1;
  /** False once A has changed. */
  knowsMatrix: boolean = false;
  private readonly problem: DenseProblem;
  /** A and Aᵀ with 1 for each entry that has a say. */
  private readonly rows: Dense;
  private readonly columns: Dense;
  /** For each constraint: what its entries of A, and its bounds, say that its logarithm is, summed and counted. */
  private readonly entryLogs: Float64Array;
  private readonly entryCounts: Float64Array;
  private readonly boundLogs: Float64Array;
  private readonly boundCounts: Float64Array;
  private readonly sums: Float64Array;

  constructor(problem: DenseProblem) {
    const { length } = problem;
    this.problem = problem;
    this.sizes = new Float64Array(length);
    this.rows = new Dense(problem.rows.numRows, problem.width);
    this.columns = new Dense(problem.numCols, problem.height);
    this.entryLogs = new Float64Array(length);
    this.entryCounts = new Float64Array(length);
    this.boundLogs = new Float64Array(length);
    this.boundCounts = new Float64Array(length);
    this.sums = new Float64Array(length);
  }

  find(): void {
    const { sizes } = this;
    const { length, lower, upper } = this.problem;
    if (!this.knowsMatrix) this.countEntries();
    clear(sizes, 0, length);
    clear(this.boundLogs, 0, length);
    clear(this.boundCounts, 0, length);
    for (let k = 0; k < length; k++) {
      this.countBound(k, lower[k]);
      this.countBound(k, upper[k]);
    }
    for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
      copy(this.sums, this.entryLogs, 0, length);
      this.fitRows();
      this.fitWhole();
      if (this.fitColumns() < SETTLED) break;
    }
    for (let k = 0; k < length; k++) sizes[k] = powerOfTwo(sizes[k]);
    this.objective = powerOfTwo(this.objective);
  }

  /** With units this small no test has a floor, so an optimum that passes would pass in any units. */
  vanish(): void {
    this.sizes.fill(1e-100);
    this.objective = 1e-200;
  }

  private countEntries(): void {
    const { entryLogs, entryCounts } = this;
    const { width, height, rows } = this.problem;
    const entries = this.problem.shape.matrixEntries;
    clear(entryLogs, 0, width + height);
    clear(entryCounts, 0, width + height);
    const largest = this.sums.fill(0);
    for (let p = 0; p < entries.length; p += 2) {
      const size = Math.abs(rows.values[entries[p] * width + entries[p + 1]]);
      largest[width + entries[p]] = larger(largest[width + entries[p]], size);
      largest[entries[p + 1]] = larger(largest[entries[p + 1]], size);
    }
    for (let p = 0; p < entries.length; p += 2) {
      const i = entries[p];
      const j = entries[p + 1];
      const value = rows.values[i * width + j];
      const present: Real = Math.abs(value) > NEGLIGIBLE * smaller(largest[width + i], largest[j]) ? 1 : 0;
      this.rows.values[i * width + j] = present;
      this.columns.values[j * height + i] = present;
      entryLogs[j] -= present * roughLog(value);
      entryLogs[width + i] += present * roughLog(value);
      entryCounts[j] += present;
      entryCounts[width + i] += present;
    }
    this.knowsMatrix = true;
  }

  // @inline
  private countBound(k: Int, bound: Real): void {
    if (bound === 0 || !Number.isFinite(bound)) return;
    this.boundLogs[k] += roughLog(bound);
    this.boundCounts[k] += 1;
  }

  private fitRows(): void {
    const { sizes, sums, boundLogs, entryCounts, boundCounts } = this;
    const { width, length } = this.problem;
    this.columns.addRows(sums, width, sizes, 0);
    for (let k = width; k < length; k++)
      sizes[k] = (sums[k] + boundLogs[k]) / larger(entryCounts[k] + boundCounts[k], 1);
  }

  /** Moves all units together, which A does not feel and sweeps would take long to do, and fits the objective's. */
  private fitWhole(): void {
    const { sizes, boundLogs, boundCounts } = this;
    const { numCols, width, length, cost, hessian } = this.problem;
    let sum: Real = 0;
    let count: Real = 0;
    for (let k = 0; k < length; k++) {
      sum += boundLogs[k] - boundCounts[k] * sizes[k];
      count += boundCounts[k];
    }
    let linear: Real = 0;
    let numLinear: Real = 0;
    let quadratic: Real = 0;
    let numQuadratic: Real = 0;
    for (let j = 0; j < numCols; j++) {
      if (cost[j] !== 0) {
        linear += roughLog(cost[j]) + sizes[j];
        numLinear += 1;
      }
      if (hessian.values[j * width + j] !== 0) {
        quadratic += roughLog(hessian.values[j * width + j]) + 2 * sizes[j];
        numQuadratic += 1;
      }
    }
    // With both kinds of term the objective has a say: it would have the two be of one size.
    if (numLinear * numQuadratic > 0) {
      const say = (numLinear * numQuadratic) / (numLinear + numQuadratic);
      sum += say * (linear / numLinear - quadratic / numQuadratic);
      count += say;
    }
    const shift = sum / larger(count, 0.5);
    for (let k = 0; k < length; k++) sizes[k] += shift;
    const terms = linear + quadratic + shift * (numLinear + 2 * numQuadratic);
    this.objective = terms / larger(numLinear + numQuadratic, 1);
  }

  /** Returns the largest move. */
  private fitColumns(): Real {
    const { sizes, sums, objective } = this;
    const { numCols, width, cost, hessian } = this.problem;
    this.rows.addRows(sums, 0, sizes, width);
    let moved: Real = 0;
    for (let j = 0; j < numCols; j++) {
      let sum = sums[j] + this.boundLogs[j];
      let count = this.entryCounts[j] + this.boundCounts[j];
      if (cost[j] !== 0) {
        sum += objective - roughLog(cost[j]);
        count += 1;
      }
      if (hessian.values[j * width + j] !== 0) {
        sum += 2 * (objective - roughLog(hessian.values[j * width + j]));
        count += 4;
      }
      const log = sum / larger(count, 1);
      moved = larger(moved, Math.abs(log - sizes[j]));
      sizes[j] = log;
    }
    return moved;
  }
}

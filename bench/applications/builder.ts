/** Writes a model as an application does: a variable at a time, then a constraint at a time. */
import type { Hessian, Model } from "../../src/model/types.js";

export type Term = readonly [variable: number, coefficient: number];

/** `make(0)` to `make(count - 1)`. */
export const each = <T>(count: number, make: (k: number) => T): T[] =>
  Array.from({ length: count }, (_, k) => make(k));

/** Σ coefficient(k) · variables[k], without its zero terms. */
export const sum = (variables: number[], coefficient: (k: number) => number = () => 1): Term[] =>
  variables.map((variable, k): Term => [variable, coefficient(k)]).filter((term) => term[1] !== 0);

export const total = (values: number[]): number => values.reduce((a, b) => a + b, 0);

/** A count near `value`. */
export const about = (value: number, least = 2): number => Math.max(least, Math.round(value));

/** As a person would type it. */
export const typed = (value: number): number => Number(value.toPrecision(3));

function compress(lines: Term[][]): Omit<Hessian, "format"> {
  const starts = new Int32Array(lines.length + 1);
  lines.forEach((line, k) => (starts[k + 1] = starts[k] + line.length));
  const terms = lines.flatMap((line) => line.sort((a, b) => a[0] - b[0]));
  return {
    starts,
    indices: Int32Array.from(terms, (term) => term[0]),
    values: Float64Array.from(terms, (term) => term[1]),
  };
}

export class ModelBuilder {
  private readonly columns: { cost: number; lower: number; upper: number; curvature: Term[] }[] = [];
  private readonly rows: { terms: Term[]; lower: number; upper: number }[] = [];

  variable(cost = 0, lower = 0, upper = Infinity): number {
    return this.columns.push({ cost, lower, upper, curvature: [] }) - 1;
  }

  free(cost = 0): number {
    return this.variable(cost, -Infinity);
  }

  between(lower: number, terms: Term[], upper: number): void {
    this.rows.push({ terms, lower, upper });
  }

  atLeast(terms: Term[], lower: number): void {
    this.between(lower, terms, Infinity);
  }

  atMost(terms: Term[], upper: number): void {
    this.between(-Infinity, terms, upper);
  }

  equal(terms: Term[], value: number): void {
    this.between(value, terms, value);
  }

  /** Sets Q[i][j] and Q[j][i], for i ≥ j. */
  quadratic(i: number, j: number, value: number): void {
    this.columns[j].curvature.push([i, value]);
  }

  finish(sense: "minimize" | "maximize" = "minimize"): Model {
    const { columns, rows } = this;
    const q = compress(columns.map(({ curvature }) => curvature));
    return {
      sense,
      numCols: columns.length,
      numRows: rows.length,
      colCost: Float64Array.from(columns, ({ cost }) => cost),
      colLower: Float64Array.from(columns, ({ lower }) => lower),
      colUpper: Float64Array.from(columns, ({ upper }) => upper),
      rowLower: Float64Array.from(rows, ({ lower }) => lower),
      rowUpper: Float64Array.from(rows, ({ upper }) => upper),
      matrix: { format: "csr", ...compress(rows.map(({ terms }) => terms)) },
      ...(q.values.length > 0 && { hessian: { format: "triangular", ...q } }),
    };
  }
}

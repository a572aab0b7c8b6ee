/** Seeded models of any size. Each is feasible and bounded by construction. Nothing here needs Node. */
import type { Model, SparseMatrix } from "../src/model/types.js";
import { Random } from "./random.js";

/** Fills a compressed matrix a column (or a row) at a time. */
class MatrixBuilder {
  private readonly starts: Int32Array;
  private readonly indices: Int32Array;
  private readonly values: Float64Array;
  private lines = 0;
  private entries = 0;

  constructor(lines: number, capacity: number) {
    this.starts = new Int32Array(lines + 1);
    this.indices = new Int32Array(capacity);
    this.values = new Float64Array(capacity);
  }

  add(index: number, value: number): void {
    this.indices[this.entries] = index;
    this.values[this.entries++] = value;
  }

  endLine(): void {
    this.starts[++this.lines] = this.entries;
  }

  finish(format: "csc" | "csr"): SparseMatrix {
    const { starts, indices, values, entries } = this;
    if (entries === values.length) return { format, starts, indices, values };
    return { format, starts, indices: indices.slice(0, entries), values: values.slice(0, entries) };
  }
}

const filled = (length: number, value: number) => new Float64Array(length).fill(value);

/** Zero costs, x ≥ 0 and Ax = 0, for a generator to fill in. */
function blank(numRows: number, numCols: number) {
  return {
    numRows,
    numCols,
    colCost: new Float64Array(numCols),
    colLower: new Float64Array(numCols),
    colUpper: filled(numCols, Infinity),
    rowLower: new Float64Array(numRows),
    rowUpper: new Float64Array(numRows),
  };
}

/** Ships every supply to meet every demand, between points of the unit square, at a cost of the distance. */
export function transport(sources: number, sinks: number, seed = 1): Model {
  const random = new Random(seed);
  const model = blank(sources + sinks, sources * sinks);
  const [x, y] = [random.vector(model.numRows, 0, 1), random.vector(model.numRows, 0, 1)];
  const matrix = new MatrixBuilder(model.numCols, 2 * model.numCols);
  for (let i = 0, column = 0; i < sources; i++) {
    for (let j = sources; j < model.numRows; j++) {
      model.colCost[column++] = Math.sqrt((x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2);
      matrix.add(i, 1);
      matrix.add(j, 1);
      matrix.endLine();
    }
  }
  // Whole amounts, added in pairs, make supply equal demand exactly.
  for (let k = 0; k < 2 * Math.max(sources, sinks); k++) {
    const amount = 1 + random.int(50);
    model.rowLower[k % sources] += amount;
    model.rowLower[sources + random.int(sinks)] += amount;
  }
  model.rowUpper.set(model.rowLower);
  return { ...model, matrix: matrix.finish("csc") };
}

/** The arcs between neighbours of a square grid, in both directions. */
function gridArcs(side: number): [tail: number, head: number][] {
  const arcs: [number, number][] = [];
  for (let node = 0; node < side * side; node++) {
    if (node % side < side - 1) arcs.push([node, node + 1], [node + 1, node]);
    if (node + side < side * side) arcs.push([node, node + side], [node + side, node]);
  }
  return arcs;
}

/** Routes commodities, each from one source to several sinks, over a grid whose arcs they share. */
export function multicommodityFlow(side: number, commodities: number, seed = 1): Model {
  const random = new Random(seed);
  const nodes = side * side;
  const arcs = gridArcs(side);
  const arcFrom = new Map(arcs.map(([tail, head], arc) => [tail * nodes + head, arc]));
  const firstCapacity = commodities * nodes;
  const model = blank(firstCapacity + arcs.length, commodities * arcs.length);
  const lengths = random.vector(arcs.length, 1, 10);
  const matrix = new MatrixBuilder(model.numCols, 3 * model.numCols);
  for (let k = 0; k < commodities; k++) {
    arcs.forEach(([tail, head], arc) => {
      model.colCost[k * arcs.length + arc] = lengths[arc] * random.uniform(0.8, 1.2);
      matrix.add(k * nodes + Math.min(tail, head), tail < head ? 1 : -1);
      matrix.add(k * nodes + Math.max(tail, head), tail < head ? -1 : 1);
      matrix.add(firstCapacity + arc, 1);
      matrix.endLine();
    });
    const source = random.int(nodes);
    for (const sink of random.subset(side, nodes)) {
      const demand = 1 + random.int(9);
      model.rowUpper[k * nodes + source] += demand;
      model.rowUpper[k * nodes + sink] -= demand;
      // Capacity is laid along one path, across and then down, so that a flow exists.
      for (let node = source; node !== sink;) {
        const next = node + (Math.sign((sink % side) - (node % side)) || side * Math.sign(sink - node));
        model.rowUpper[firstCapacity + arcFrom.get(node * nodes + next)!] += demand;
        node = next;
      }
    }
  }
  model.rowLower.set(model.rowUpper);
  model.rowLower.fill(-Infinity, firstCapacity);
  for (let i = firstCapacity; i < model.numRows; i++) model.rowUpper[i] += 1 + random.int(10);
  return { ...model, matrix: matrix.finish("csc") };
}

/** Covers every element at least once with fractions of sets of 2 to 10 elements. Needs sets ≥ elements. */
export function setCover(elements: number, sets: number, seed = 1): Model {
  const random = new Random(seed);
  const model = blank(elements, sets);
  const matrix = new MatrixBuilder(sets, 10 * sets);
  for (let j = 0; j < sets; j++) {
    const members = random.subset(2 + random.int(9), elements);
    if (j < elements && !members.includes(j)) members[0] = j;
    for (const element of members.sort((a, b) => a - b)) matrix.add(element, 1);
    matrix.endLine();
    model.colCost[j] = 1 + members.length * random.uniform(0.5, 1.5);
  }
  model.rowLower.fill(1);
  model.rowUpper.fill(Infinity);
  return { ...model, matrix: matrix.finish("csc") };
}

/** Minimises ‖Xβ - y‖₁ as Σ(u + v) with Xβ + u - v = y. A sample has 8 features, and one in ten is an outlier. */
export function l1Regression(samples: number, features: number, seed = 1): Model {
  const random = new Random(seed);
  const model = blank(samples, features + 2 * samples);
  const truth = random.vector(features);
  const matrix = new MatrixBuilder(samples, 10 * samples);
  for (let i = 0; i < samples; i++) {
    let observed = random.normal() * (random.next() < 0.1 ? 5 : 0.1);
    for (const feature of random.subset(8, features)) {
      const value = random.normal();
      matrix.add(feature, value);
      observed += value * truth[feature];
    }
    matrix.add(features + 2 * i, 1);
    matrix.add(features + 2 * i + 1, -1);
    matrix.endLine();
    model.rowLower[i] = model.rowUpper[i] = observed;
  }
  model.colCost.fill(1, features);
  model.colLower.fill(-Infinity, 0, features);
  return { ...model, matrix: matrix.finish("csr") };
}

/** Markowitz with a factor model: minimises ½(xᵀDx + yᵀy) - μᵀx with y = Fᵀx, Σx = 1 and x ≥ 0. */
export function portfolio(assets: number, factors: number, seed = 1): Model {
  const random = new Random(seed);
  const model = blank(factors + 1, assets + factors);
  const matrix = new MatrixBuilder(model.numCols, 9 * model.numCols);
  const risk = new MatrixBuilder(model.numCols, model.numCols);
  for (let j = 0; j < model.numCols; j++) {
    if (j < assets) {
      for (const factor of random.subset(8, factors)) matrix.add(factor, random.normal());
      matrix.add(factors, 1);
      model.colCost[j] = -random.uniform(0, 0.2);
    } else {
      matrix.add(j - assets, -1);
    }
    matrix.endLine();
    risk.add(j, j < assets ? random.uniform(0.5, 5) : 1);
    risk.endLine();
  }
  model.colLower.fill(-Infinity, assets);
  model.rowLower[factors] = model.rowUpper[factors] = 1;
  return { ...model, matrix: matrix.finish("csc"), hessian: { ...risk.finish("csc"), format: "triangular" } };
}

export interface Family {
  readonly title: string;
  /** A model with about this many variables. */
  generate(variables: number, seed?: number): Model;
}

const whole = (value: number) => Math.max(2, Math.round(value));

export type FamilyName = "transport" | "flow" | "cover" | "regression" | "portfolio";

export const families: Record<FamilyName, Family> = {
  transport: {
    title: "Transport",
    generate: (n, seed) => transport(whole(Math.sqrt(n)), whole(Math.sqrt(n)), seed),
  },
  flow: {
    title: "Multicommodity flow",
    generate(n, seed) {
      const commodities = whole(Math.cbrt(n) / 2);
      return multicommodityFlow(whole(Math.sqrt(n / commodities / 4) + 0.5), commodities, seed);
    },
  },
  cover: {
    title: "Set cover",
    generate: (n, seed) => setCover(Math.min(whole(n), whole(3 * Math.sqrt(n))), whole(n), seed),
  },
  regression: {
    title: "L1 regression",
    generate: (n, seed) => l1Regression(whole(n / 2), whole(Math.sqrt(n)), seed),
  },
  portfolio: {
    title: "Portfolio QP",
    generate: (n, seed) => portfolio(whole(n), whole(Math.sqrt(n)), seed),
  },
};

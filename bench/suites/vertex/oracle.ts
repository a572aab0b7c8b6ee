/** What npm `highs` says of our bases, ranges and conflicts. */
import loadHighs, { type ModelData } from "highs";
import type { Conflict, Model, Result } from "../../../src/index.js";
import { bound, isMaximized } from "../../model.js";

const library = await loadHighs();

export type Peer = ReturnType<typeof library.createModel>;

/** Lends `use` an instance that holds this LP. */
export async function withPeer<T>(model: Model, use: (peer: Peer) => T | Promise<T>): Promise<T> {
  const { numRows, numCols, colCost, offset = 0 } = model;
  const sides = ["colLower", "colUpper", "rowLower", "rowUpper"] as const;
  const bounds = Object.fromEntries(sides.map((side) => [side, Float64Array.from(model[side], bound)]));
  const matrix = { ...model.matrix, numRows, numCols };
  const peer = library.createModel();
  try {
    peer.options.set({ output_flag: false });
    const sense = isMaximized(model) ? -1 : 1;
    peer.passModel({ numRows, numCols, sense, offset, colCost, matrix, ...bounds } as unknown as ModelData);
    return await use(peer);
  } finally {
    peer.dispose();
  }
}

export const solves = (peer: Peer): boolean =>
  peer.run().modelStatus === library.constants.modelStatus.optimal;

const refutes = (peer: Peer): boolean => peer.run().modelStatus === library.constants.modelStatus.infeasible;

/** The pivots that it needs from our basis to its optimum; Infinity if it finds none in a thousand. */
export function pivotsFrom(peer: Peer, { basis }: Result): number {
  peer.options.set({ simplex_iteration_limit: 1000 });
  peer.setBasis(basis);
  return solves(peer) ? Number(peer.info.get("simplex_iteration_count")) : Infinity;
}

/** How many ends of ranges were compared, and how many differ. `peer` must have accepted our basis with no pivot. */
export function compareRanges(peer: Peer, model: Model, { basis, ranging }: Result) {
  const theirs = peer.getRanging();
  const counts = { costs: 0, costsOff: 0, bounds: 0, boundsOff: 0 };
  for (const field of ["colCostDown", "colCostUp", "rowBoundDown", "rowBoundUp"] as const) {
    const isCost = field.startsWith("col");
    const [lower, upper] = isCost ? [model.colLower, model.colUpper] : [model.rowLower, model.rowUpper];
    ranging![field].forEach((ours, k) => {
      // It lets the cost of a fixed column go one way only, and forces a basic row to move, or a bound past the other.
      if (
        isCost ? lower[k] === upper[k] : basis!.rowStatus[k] === 1 || ours === upper[k] || ours === lower[k]
      )
        return;
      const other = theirs[field].value[k];
      const agree =
        ours === other || Math.abs(ours - other) <= 1e-5 * (1 + Math.min(Math.abs(ours), Math.abs(other)));
      counts[isCost ? "costs" : "bounds"]++;
      if (!agree) counts[isCost ? "costsOff" : "boundsOff"]++;
    });
  }
  return counts;
}

/** What is wrong with a conflict, if anything: it must be infeasible, and feasible without any one member. */
export function faultOf(model: Model, conflict: Conflict): Promise<string | undefined> {
  const only = (values: ArrayLike<number>, kept: number[], open: number): Float64Array => {
    const bounds = new Float64Array(values.length).fill(open);
    for (const k of kept) bounds[k] = bound(values[k]);
    return bounds;
  };
  const colLower = only(model.colLower, conflict.colLower, -Infinity);
  const colUpper = only(model.colUpper, conflict.colUpper, Infinity);
  const rowLower = only(model.rowLower, conflict.rows, -Infinity);
  const rowUpper = only(model.rowUpper, conflict.rows, Infinity);
  const colCost = new Float64Array(model.numCols);
  return withPeer({ ...model, colCost, colLower, colUpper, rowLower, rowUpper }, (peer) => {
    if (!refutes(peer)) {
      // Its simplex method can end with "unknown" on a conflict that is ill-conditioned.
      peer.options.set({ solver: "ipm" });
      if (!refutes(peer)) return "not infeasible";
      peer.options.set({ solver: "simplex" });
    }
    // From the last basis, which is quick, and if that fails from nothing.
    const isFeasible = (): boolean => solves(peer) || (peer.clearSolver(), solves(peer));
    let spare = 0;
    for (const i of conflict.rows) {
      peer.changeRowBounds(i, -Infinity, Infinity);
      if (!isFeasible()) spare++;
      peer.changeRowBounds(i, rowLower[i], rowUpper[i]);
    }
    for (const side of ["colLower", "colUpper"] as const) {
      for (const j of conflict[side]) {
        if (side === "colLower") peer.changeColBounds(j, -Infinity, colUpper[j]);
        else peer.changeColBounds(j, colLower[j], Infinity);
        if (!isFeasible()) spare++;
        peer.changeColBounds(j, colLower[j], colUpper[j]);
      }
    }
    return spare > 0 ? `not feasible without ${spare} of them` : undefined;
  });
}

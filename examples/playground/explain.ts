import type { Conflict, Model } from "dikin";

/** Ranges take simplex pivots, which on a larger model can outlast the solve. */
const SMALL = 5000;

export interface Clash extends Conflict {
  /** The lines of the model's text that state it. */
  lines: number[];
}

export const isSmall = (model: Model): boolean => model.numRows + model.numCols <= SMALL;

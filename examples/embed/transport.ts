/**
 * Minimise Σ distance(i, j) x(i, j) over x ≥ 0, where each shop j receives one unit
 * and each depot i sends an equal share. Column i · shops + j is x(i, j).
 */
import type { Model } from "dikin";

/** A point of the unit square. */
export type Place = [x: number, y: number];

export function distances(depots: Place[], shops: Place[]): number[] {
  return depots.flatMap(([x, y]) => shops.map(([u, v]) => Math.hypot(x - u, y - v)));
}

export function transportModel(depots: Place[], shops: Place[]): Model {
  const numCols = depots.length * shops.length;
  const amounts = [...depots.map(() => shops.length / depots.length), ...shops.map(() => 1)];
  return {
    numCols,
    numRows: amounts.length,
    colCost: distances(depots, shops),
    colLower: new Float64Array(numCols),
    colUpper: new Float64Array(numCols).fill(Infinity),
    rowLower: amounts,
    rowUpper: amounts,
    // Each column has a 1 in its depot's row and a 1 in its shop's.
    matrix: {
      format: "csc",
      starts: Array.from({ length: numCols + 1 }, (_, column) => 2 * column),
      indices: depots.flatMap((_, i) => shops.flatMap((_shop, j) => [i, depots.length + j])),
      values: new Float64Array(2 * numCols).fill(1),
    },
  };
}

/** Places spread evenly over a disc, each turned from the last by the golden angle. */
export function spiral(count: number, radius: number): Place[] {
  return Array.from({ length: count }, (_, k) => {
    const reach = radius * Math.sqrt((k + 0.5) / count);
    const angle = (k + count) * Math.PI * (3 - Math.sqrt(5));
    return [0.5 + reach * Math.cos(angle), 0.5 + reach * Math.sin(angle)];
  });
}

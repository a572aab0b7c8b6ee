/** The price of a small dense problem, in seconds. */

/** A fit to the dense routine's times from 2 x 10 to 50 x 100. */
export function denseSeconds(numCols: number, numRows: number): number {
  const constraints = numCols + numRows;
  return 1e-6 + 5e-7 * constraints + 1.2e-9 * numCols * numCols * constraints;
}

/** A GPU must save its read-back, and the host's check of each answer costs a part of what solving would. */
export const LEAST_GPU_SECONDS = 5e-3;

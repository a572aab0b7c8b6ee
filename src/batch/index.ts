/** `dikin/batch`: many small problems of one shape. */
export { createBatch } from "./batch.js";
export type { Batch, BatchInputs, BatchOptions, BatchOutputs, BatchResult, BatchStats } from "./types.js";

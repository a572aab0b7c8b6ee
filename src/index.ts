export { DikinError, type ErrorCode } from "./errors.js";
export type { Hessian, Model, SparseMatrix } from "./model/types.js";
export type { Method, SolveOptions } from "./options.js";
export type { GpuStats, Iteration, Progress, Residuals, Result, Stats, Status } from "./result.js";
export { readModel } from "./formats/read.js";
export type { PackedModel } from "./model/packed.js";
export { writeModel } from "./formats/write.js";
export { solve } from "./solve.js";

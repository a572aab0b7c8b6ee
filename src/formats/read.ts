import type { PackedModel } from "../model/packed.js";
import { toUtf8, type ModelSource } from "./decode.js";
import { LIMITS, type Limits } from "./limits.js";
import { readMps } from "./mps/read.js";

/** Reads the contents of an MPS, QPS or CPLEX LP file, gzipped or not. The format is told from the contents. */
export function readModel(source: ModelSource): Promise<PackedModel> {
  return readWithin(source, LIMITS);
}

export async function readWithin(source: ModelSource, limits: Limits): Promise<PackedModel> {
  return readMps(await toUtf8(source, limits.bytes), limits);
}

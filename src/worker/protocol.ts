/** The messages between a page and its solver thread. A thread runs one solve at a time. */
import { DikinError, type ErrorCode } from "../errors.js";
import type { Model } from "../model/types.js";
import type { SolveOptions } from "../options.js";
import type { Progress, Result } from "../result.js";

export interface Request {
  readonly model: Model;
  readonly options: Omit<SolveOptions, "device" | "signal" | "onIteration">;
  readonly wantsProgress: boolean;
}

/** Cloning an error would drop its class and its own fields. */
interface PackedError {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly code?: ErrorCode;
  readonly field?: string;
  readonly line?: number;
}

export type Reply = { progress: Progress } | { result: Result } | { error: PackedError };

export function packError(error: unknown): PackedError {
  const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
  if (!(error instanceof DikinError)) return { name, message, stack };
  return { name, message, code: error.code, field: error.field, line: error.line };
}

export function unpackError({ name, message, stack, code, field, line }: PackedError): Error {
  if (code) return new DikinError(code, message, { field, line });
  return Object.assign(new Error(message), { name, stack });
}

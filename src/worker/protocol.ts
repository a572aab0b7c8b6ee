/** The messages between a caller and its thread. */
import { DikinError, type ErrorCode } from "../errors.js";
import type { Progress } from "../result.js";

/** What a task gets beside its input. They stand for the caller's own, which cannot leave their thread. */
export interface Listeners {
  readonly signal?: AbortSignal;
  readonly onIteration?: (progress: Progress) => void;
}

/** What a thread can do, by name. */
export type Tasks = Record<string, (input: never, listeners: Listeners) => Promise<unknown>>;

export type Request = { id: number } & (
  { task: string; input: unknown; wantsProgress: boolean } | { cancel: true }
);

export type Reply = { id: number } & ({ progress: Progress } | { value: unknown } | { error: PackedError });

/** Cloning an error would drop its class and its own fields. */
interface PackedError {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly code?: ErrorCode;
  readonly field?: string;
  readonly line?: number;
}

export function packError(error: unknown): PackedError {
  const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
  if (!(error instanceof DikinError)) return { name, message, stack };
  return { name, message, code: error.code, field: error.field, line: error.line };
}

export function unpackError({ name, message, stack, code, field, line }: PackedError): Error {
  if (code) return new DikinError(code, message, { field, line });
  return Object.assign(new Error(message), { name, stack });
}

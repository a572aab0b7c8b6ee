/** What went wrong, for programs that branch on it. */
export type ErrorCode =
  | "invalid-model"
  | "invalid-option"
  | "read"
  | "integer-model"
  | "non-convex"
  | "too-large"
  | "gpu"
  | "worker"
  | "undecided"
  | "disposed";

/** Every error that this package raises on purpose. */
export class DikinError extends Error {
  override name = "DikinError";
  readonly code: ErrorCode;
  /** The field of the model or the option that is at fault. */
  readonly field: string | undefined;
  /** The line of the file that is at fault, counted from 1. */
  readonly line: number | undefined;

  constructor(
    code: ErrorCode,
    message: string,
    where: { field?: string; line?: number; cause?: unknown } = {},
  ) {
    super(message, where.cause === undefined ? undefined : { cause: where.cause });
    this.code = code;
    this.field = where.field;
    this.line = where.line;
  }
}

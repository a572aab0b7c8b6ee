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

const BRAND = /* @__PURE__ */ Symbol.for("dikin.error");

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
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** An app can hold two copies of this class, one by `import` and one by `require`. Each knows the other's errors. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== DikinError) return super[Symbol.hasInstance](value);
    return typeof value === "object" && value !== null && BRAND in value;
  }
}

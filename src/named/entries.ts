/** Reading objects whose keys are the user's names. Only own keys count, so `constructor` is a name like any other. */
import { invalid, show } from "../model/fields.js";

/** The path of a member, as it would be written in code. */
export function member(field: string, name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? `${field}.${name}` : `${field}[${show(name)}]`;
}

/**
 * The entries of a plain object, less the undefined ones. Anything else would look empty and so be lost:
 * a Map, or a literal whose bare `__proto__:` key has set its prototype.
 */
export function entriesOf<T>(
  object: { readonly [name: string]: T | undefined },
  field: string,
): [string, T][] {
  if (typeof object !== "object" || object === null || Array.isArray(object)) {
    throw invalid(field, `must be an object, not ${show(object)}`);
  }
  const prototype: object | null = Object.getPrototypeOf(object);
  if (prototype !== null && Object.getPrototypeOf(prototype) !== null) {
    throw invalid(
      field,
      'must be a plain object: use Object.fromEntries on a Map, and ["__proto__"] for that name',
    );
  }
  return Object.entries(object).filter((entry): entry is [string, T] => entry[1] !== undefined);
}

export function finite(value: unknown, field: string, name: string): number {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw invalid(member(field, name), `must be a finite number, not ${show(value)}`);
}

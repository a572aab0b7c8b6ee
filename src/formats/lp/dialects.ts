/** An LP file is read by CPLEX's rules, and again if its words turn out to be names as Gurobi writes them. */
import { DikinError } from "../../errors.js";
import type { Steps } from "../../steps.js";
import type { Reading } from "../draft.js";
import type { Limits } from "../limits.js";
import { Text } from "../text.js";
import { Lexer } from "./lexer.js";
import { LpReader } from "./read.js";
import { findWholeNames } from "./words.js";

const GUROBI_COMMENT = /LP format - for model browsing/i;

/** `start` is where the opening comments end. */
export function* readLp(bytes: Uint8Array, start: number, limits: Limits): Steps<Reading> {
  const text = new Text(bytes);
  const declared = GUROBI_COMMENT.test(text.slice(0, Math.min(start, 1 << 16)));
  const lexer = new Lexer(text, start);
  const reader = new LpReader(lexer, limits, declared);
  const steps = reader.read();
  const failure = yield* tryUntil(steps, () => lexer.cutWord);
  if (!failure && !lexer.cutWord) return yield* reader.finish();

  const { names, guess } = yield* findWholeNames(text, declared, limits);
  if (names.count === 0) {
    if (failure) throw failure;
    yield* steps;
    if (guess) warnOfGuess(text, guess, "several terms, not as one name");
    return yield* reader.finish();
  }
  const again = new Text(bytes);
  if (guess) warnOfGuess(again, guess, "one name, as Gurobi would read it");
  const spacedReader = new LpReader(new Lexer(again, start, names), limits, true);
  yield* spacedReader.read();
  return yield* spacedReader.finish();
}

function warnOfGuess(text: Text, [start, end]: readonly [number, number], reading: string): void {
  const describe = () =>
    `${text.quote(start, end)} is read as ${reading}; spaces round an operator leave no doubt`;
  text.warn("spacing", start, describe);
}

/** Takes steps until they end or `stop` holds, and gives the reading error that ended them, if any. */
function* tryUntil(steps: Steps, stop: () => boolean): Steps<DikinError | undefined> {
  try {
    while (!stop() && !steps.next().done) yield;
    return undefined;
  } catch (error) {
    if (error instanceof DikinError && error.code === "read") return error;
    throw error;
  }
}

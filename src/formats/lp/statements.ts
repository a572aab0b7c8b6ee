/** What the sections of an LP file hold: constraints, bounds and the names of integer variables. */
import { asBound } from "../../model/fields.js";
import type { Steps } from "../../steps.js";
import type { Draft } from "../draft.js";
import type { Limits } from "../limits.js";
import type { Text } from "../text.js";
import type { Expressions } from "./expression.js";
import { headingAt } from "./keywords.js";
import type { Comparison, Lexer } from "./lexer.js";
import { Rows } from "./rows.js";

const FLIPPED = { "<=": ">=", ">=": "<=", "=": "=" } as const;

export class Statements {
  readonly rows: Rows;
  private readonly text: Text;
  private readonly lexer: Lexer;
  private readonly draft: Draft;
  private readonly expressions: Expressions;
  private readonly binaries: number[] = [];

  constructor(lexer: Lexer, draft: Draft, expressions: Expressions, limits: Limits) {
    this.text = lexer.text;
    this.lexer = lexer;
    this.draft = draft;
    this.expressions = expressions;
    this.rows = new Rows(lexer, limits);
  }

  /** Whether the current token names a variable that is already known. */
  atVariable(): boolean {
    return this.draft.columns.find(this.lexer.start, this.lexer.end) >= 0;
  }

  /** Applies the rules that wait for the end of the file. */
  settleBounds(): void {
    const { draft } = this;
    draft.settleNegativeUppers(0, "so its lower bound stays 0 and the model is infeasible");
    for (const j of this.binaries) {
      draft.lower.items[j] = Math.max(draft.lower.items[j], 0);
      draft.upper.items[j] = Math.min(draft.upper.items[j], 1);
    }
  }

  /** `terms op number`, `number op terms`, or `number op terms op number`. */
  *readConstraint(): Steps {
    const { lexer, expressions } = this;
    const position = lexer.start;
    const i = this.rows.add();
    if (expressions.begin(i)) while (expressions.readTerms(i)) yield;
    if (!lexer.atComparison()) throw expressions.unfinished("+, - or a comparison such as <=");
    let comparison: Comparison | undefined = this.takeComparison("a comparison");
    if (expressions.variables === 0 && !lexer.peek(() => this.atLastNumber())) {
      const left = expressions.constant;
      if (expressions.begin(i)) while (expressions.readTerms(i, true)) yield;
      if (expressions.variables === 0) throw lexer.expected("a variable");
      this.boundRow(i, FLIPPED[comparison], left, position);
      comparison = lexer.atComparison() ? this.takeSecondComparison(comparison) : undefined;
    }
    if (comparison) this.boundRow(i, comparison, this.takeNumber(), position);
    this.rows.close();
    this.endStatement();
  }

  /** Whether a number follows that ends its statement, as in the empty row `0 >= -1`. */
  private atLastNumber(): boolean {
    const { lexer } = this;
    lexer.takeSigns();
    if (!lexer.at("number")) return false;
    lexer.next();
    return lexer.opensLine;
  }

  private boundRow(i: number, comparison: Comparison, value: number, position: number): void {
    const { constant } = this.expressions;
    if (!Number.isFinite(constant)) throw this.text.error(position, "the constant is not finite");
    const bound = asBound(value) - constant;
    if (comparison !== "<=") this.rows.lower.items[i] = this.draft.bound(bound, -1, position);
    if (comparison !== ">=") this.rows.upper.items[i] = this.draft.bound(bound, 1, position);
  }

  /** `x free`, `x op number`, `number op x`, or `number op x op number`. */
  readBound(): void {
    const { lexer } = this;
    const position = lexer.start;
    if (lexer.at("name")) {
      const j = this.takeVariable();
      if (lexer.atWord("free")) {
        lexer.next();
        this.boundColumn(j, ">=", -Infinity, position);
        this.boundColumn(j, "<=", Infinity, position);
      } else this.boundColumn(j, this.takeComparison('a comparison or "free"'), this.takeNumber(), position);
    } else {
      if (lexer.peek(() => this.atCoefficient()))
        throw lexer.error("a bound has no coefficient; write this under Subject To");
      const left = this.takeNumber();
      const comparison = this.takeComparison("a comparison");
      const j = this.takeVariable();
      this.boundColumn(j, FLIPPED[comparison], left, position);
      if (lexer.atComparison())
        this.boundColumn(j, this.takeSecondComparison(comparison), this.takeNumber(), position);
    }
    // Several bounds may share a line, but a sign there is more likely arithmetic.
    if (lexer.atSign()) this.endStatement();
  }

  private atCoefficient(): boolean {
    const { lexer } = this;
    lexer.takeSigns();
    if (lexer.at("number")) lexer.next();
    return lexer.at("name") && this.atVariable();
  }

  private boundColumn(j: number, comparison: Comparison, value: number, position: number): void {
    if (comparison !== "<=") this.draft.setLower(j, value, position);
    if (comparison !== ">=") this.draft.setUpper(j, value, position);
  }

  readInteger(binary: boolean): void {
    const j = this.takeVariable();
    this.draft.integer.items[j] = 1;
    if (binary) this.binaries.push(j);
  }

  /** A variable that is new after the constraints is most often a misspelling. */
  private takeVariable(): number {
    const { lexer } = this;
    if (!lexer.at("name"))
      throw lexer.error(`expected a variable, but found ${lexer.quote()}${lexer.advice()}`);
    if (!this.atVariable()) {
      this.text.warn(
        "unused",
        lexer.start,
        () => `${lexer.quote()} is in neither the objective nor a constraint`,
      );
    }
    if (!lexer.standsApart()) lexer.cutWord = true;
    const j = this.draft.column(lexer.start, lexer.end);
    lexer.next();
    return j;
  }

  private takeComparison(what: string): Comparison {
    const { lexer } = this;
    if (!lexer.atComparison()) throw lexer.expected(what);
    const comparison = lexer.token as Comparison;
    lexer.next();
    return comparison;
  }

  private takeSecondComparison(first: Comparison): Comparison {
    if (first === "=" || !this.lexer.at(first)) throw this.lexer.error("a range needs two <= or two >=");
    return this.takeComparison(first);
  }

  private takeNumber(): number {
    const { lexer } = this;
    const sign = lexer.takeSigns();
    if (!lexer.at("number"))
      throw lexer.expected(
        lexer.at("name") && !lexer.opensLine ? "a number (variables go on the left)" : "a number",
      );
    const { start, end, value } = lexer;
    lexer.next();
    if (lexer.start === end && (lexer.at("name") || lexer.at("number"))) throw lexer.badNumber(start);
    return sign * value + 0;
  }

  /** Without this, the `+ y` of `x <= 5 + y` would become the start of the next row. */
  private endStatement(): void {
    const { lexer } = this;
    const bothWays = lexer.at("<=") && this.text.spells(lexer.start, lexer.start + 3, "<->");
    if (lexer.at("->") || bothWays) throw this.draft.unsupported(lexer.start, "indicator constraints");
    if (lexer.opensLine || lexer.endOfLabel() >= 0 || headingAt(lexer)) return;
    throw lexer.error(
      `${lexer.quote()} follows the right-hand side, which must be one number${lexer.advice()}`,
    );
  }
}

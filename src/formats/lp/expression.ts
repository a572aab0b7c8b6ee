/** Sums of terms in an LP file: `3 x - y + 2`, and in the objective `[ x^2 + 4 x * y ] / 2`. */
import type { Draft } from "../draft.js";
import { STAR } from "../text.js";
import { headingAt } from "./keywords.js";
import type { Lexer } from "./lexer.js";

/** The row of the objective's terms. */
export const OBJECTIVE = -1;

export class Expressions {
  /** Of the last expression: the sum of its constants, and how many terms had a variable. */
  constant = 0;
  variables = 0;
  private readonly lexer: Lexer;
  private readonly draft: Draft;

  constructor(lexer: Lexer, draft: Draft) {
    this.lexer = lexer;
    this.draft = draft;
  }

  /** Adds terms to `row` for as long as a sign joins them. The expression may be empty. */
  read(row: number): void {
    const { lexer } = this;
    this.constant = 0;
    this.variables = 0;
    if (lexer.atComparison() || lexer.at("end") || this.atNextStatement(row)) return;
    do {
      const sign = lexer.takeSigns();
      if (lexer.at("[")) this.readBracket(row, sign);
      else this.readTerm(row, sign);
    } while (lexer.atSign() || (row !== OBJECTIVE && lexer.at("[")));
    if (lexer.at("^") || lexer.at("*")) {
      if (row !== OBJECTIVE) throw this.draft.unsupported(lexer.start, "products and quadratic constraints");
      throw lexer.error("a number goes before its variable, and squares and products go inside [ ] / 2");
    }
  }

  /** A heading or a label at the start of a line ends an expression, even where a variable could stand. */
  private atNextStatement(row: number): boolean {
    const { lexer } = this;
    return lexer.opensLine && (headingAt(lexer, row === OBJECTIVE) !== undefined || lexer.endOfLabel() >= 0);
  }

  private readTerm(row: number, sign: number): void {
    const { lexer, draft } = this;
    const { start } = lexer;
    let value = sign;
    if (lexer.at("number")) {
      value *= lexer.value;
      lexer.next();
      if (lexer.at("*")) lexer.next();
      else if (!lexer.at("name") || this.atNextStatement(row)) return this.addConstant(row, value, start);
    }
    if (!lexer.at("name") || this.atNextStatement(row)) throw lexer.expected("a number or a variable");
    const j = draft.column(lexer.start, lexer.end);
    if (row === OBJECTIVE) value = draft.cost[j] += value;
    else draft.addEntry(draft.matrix, row, j, value, start);
    if (!Number.isFinite(value)) throw lexer.error(`the coefficient of ${lexer.quote()} is not finite`);
    this.variables++;
    lexer.next();
  }

  /** A row's constant may be infinite, as in `-inf <= x + y`. */
  private addConstant(row: number, value: number, position: number): void {
    this.constant += value;
    if (row === OBJECTIVE ? Number.isFinite(this.constant) : !Number.isNaN(this.constant)) return;
    throw this.lexer.text.error(position, "the constant is not finite");
  }

  private readBracket(row: number, sign: number): void {
    const { lexer } = this;
    if (row !== OBJECTIVE) throw this.draft.unsupported(lexer.start, "quadratic constraints");
    lexer.next();
    for (let first = true; !lexer.at("]"); first = false) {
      if (!first && !lexer.atSign()) throw lexer.expected('+, - or "]"');
      this.readProduct(sign * lexer.takeSigns());
    }
    lexer.next();
    if (!lexer.at("/")) throw lexer.expected('"/ 2" after the quadratic terms');
    lexer.next();
    this.takeTwo('"/ 2" after the quadratic terms');
  }

  /** In [ a x² + b x y ] / 2 = ½xᵀQx, Q has a on its diagonal and b/2 on either side. */
  private readProduct(factor: number): void {
    const { lexer, draft } = this;
    const { start } = lexer;
    if (lexer.at("number")) {
      factor *= lexer.value;
      if (!Number.isFinite(factor)) throw lexer.error(`the coefficient ${lexer.quote()} is not finite`);
      lexer.next();
      if (lexer.at("*")) lexer.next();
    }
    const j = this.takeFactor(true);
    const square = lexer.at("^");
    if (!square && !lexer.at("*")) throw lexer.expected('"^ 2" or "* variable"');
    lexer.next();
    if (square) this.takeTwo("the exponent 2");
    const i = square ? j : this.takeFactor(false);
    draft.addEntry(draft.hessian, Math.max(i, j), Math.min(i, j), i === j ? factor : factor / 2, start);
  }

  /** Inside the brackets `x*y` is a product, unless a variable has that very name and more of the term follows. */
  private takeFactor(first: boolean): number {
    const { lexer, draft } = this;
    if (!lexer.at("name")) throw lexer.expected("a variable");
    const { start } = lexer;
    let { end } = lexer;
    const star = lexer.text.find(STAR, start, end);
    if (star < end) {
      const continues = () => (lexer.next(), lexer.at("^") || lexer.at("*"));
      if (draft.columns.find(start, end) < 0 || (first && !lexer.peek(continues))) end = star;
    }
    lexer.resumeAt(end);
    return draft.column(start, end);
  }

  private takeTwo(what: string): void {
    const { lexer } = this;
    if (!lexer.at("number") || lexer.value !== 2) throw lexer.expected(what);
    lexer.next();
  }
}

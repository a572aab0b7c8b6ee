/** The CPLEX LP reader: an objective, then sections of constraints, bounds and integer variables. */
import { asBound } from "../../model/fields.js";
import type { PackedModel } from "../../model/packed.js";
import type { Triplets } from "../../model/triplets.js";
import type { Csc } from "../../sparse/csc.js";
import { Draft } from "../draft.js";
import { tooLarge, type Limits } from "../limits.js";
import { NameTable } from "../name-table.js";
import { STAR, Text } from "../text.js";
import { UniqueNames } from "../unique-names.js";
import { Expressions, OBJECTIVE } from "./expression.js";
import { headingAt, SENSE, type Heading } from "./keywords.js";
import { Lexer, type Comparison } from "./lexer.js";

const FLIPPED = { "<=": ">=", ">=": "<=", "=": "=" } as const;
const UNNAMED = -1;

export function readLp(bytes: Uint8Array, limits: Limits): PackedModel {
  return new LpReader(new Text(bytes), limits).read();
}

class LpReader {
  private readonly text: Text;
  private readonly limits: Limits;
  private readonly lexer: Lexer;
  private readonly draft: Draft;
  private readonly expressions: Expressions;
  private readonly labels: NameTable;
  private readonly rowLabels: number[] = [];
  private readonly rowLower: number[] = [];
  private readonly rowUpper: number[] = [];
  private readonly binaries: number[] = [];

  constructor(text: Text, limits: Limits) {
    this.text = text;
    this.limits = limits;
    this.lexer = new Lexer(text);
    this.draft = new Draft(text, limits);
    this.expressions = new Expressions(this.lexer, this.draft);
    this.labels = new NameTable(text, limits.names, "rows");
  }

  read(): PackedModel {
    const { lexer, text } = this;
    this.readObjective();
    let current: Heading | undefined;
    while (current?.section !== "end" && !lexer.at("end")) {
      const heading = this.headingAfter(current);
      if (heading) {
        current = heading;
        if (heading.section !== "end") this.skipHeading(heading);
      } else if (!current) throw lexer.error(`expected +, - or "Subject To", but found ${lexer.quote()}`);
      else if (current.feature) throw this.draft.unsupported(lexer.start, current.feature);
      else if (current.section === "constraints") this.readConstraint();
      else if (current.section === "bounds") this.readBound();
      else this.readInteger(current.section === "binary");
    }
    if (lexer.at("end"))
      text.warn("end", text.bytes.length - 1, () => "the file has no End, so it may be cut short");
    else this.checkTail();
    return this.finish();
  }

  /** In a list of variables, one that has a keyword's name is a heading only at the very start of a line. */
  private headingAfter(current: Heading | undefined): Heading | undefined {
    const { lexer } = this;
    const heading = headingAt(lexer, !current);
    if (!heading || !current) return heading;
    const inList = current.section === "general" || current.section === "binary";
    const startsLine = "\n\r".includes(String.fromCharCode(this.text.bytes[lexer.start - 1]));
    return inList && !startsLine && this.isVariable() ? undefined : heading;
  }

  private isVariable(): boolean {
    return this.draft.columns.find(this.lexer.start, this.lexer.end) >= 0;
  }

  private skipHeading({ words }: Heading): void {
    for (let k = 0; k < words.length; k++) this.lexer.next();
    if (this.lexer.at(":")) this.lexer.next();
  }

  private checkTail(): void {
    const { lexer } = this;
    lexer.next();
    if (!lexer.at("end")) throw lexer.error(`${lexer.quote()} comes after End`);
  }

  private readObjective(): void {
    const { lexer, draft } = this;
    const word = this.text.slice(lexer.start, lexer.end);
    if (!SENSE.test(word)) return;
    draft.sense = /^max/i.test(word) ? "maximize" : "minimize";
    lexer.next();
    if (lexer.at(":"))
      throw lexer.error(`a colon after "${word}" is lp_solve's format; this reader takes CPLEX LP`);
    if (lexer.atWord("multi")) {
      const several = lexer.peek(() => (lexer.next(), lexer.next(), lexer.atWord("objectives")));
      if (several) throw draft.unsupported(lexer.start, "multiple objectives");
    }
    this.skipLabel(lexer.endOfLabel());
    this.expressions.read(OBJECTIVE);
    draft.offset = this.expressions.constant;
  }

  private skipLabel(end: number): void {
    if (end < 0) return;
    this.lexer.resumeAt(end);
    this.lexer.next();
  }

  /** `terms op number`, `number op terms`, or `number op terms op number`. */
  private readConstraint(): void {
    const { lexer, expressions } = this;
    const position = lexer.start;
    const i = this.addRow();
    expressions.read(i);
    let comparison = this.takeComparison("+, - or a comparison such as <=");
    if (expressions.variables === 0 && !lexer.peek(() => this.atLastNumber())) {
      const left = expressions.constant;
      expressions.read(i);
      if (expressions.variables === 0) throw lexer.expected("a variable");
      this.boundRow(i, FLIPPED[comparison], left, position);
      if (!lexer.atComparison()) return this.endStatement();
      comparison = this.takeSecondComparison(comparison);
    }
    this.boundRow(i, comparison, this.takeNumber(), position);
    this.endStatement();
  }

  private addRow(): number {
    const { lexer, labels } = this;
    if (this.rowLabels.length === this.limits.names) throw tooLarge(this.limits.names, "rows");
    const end = lexer.endOfLabel();
    const known = labels.count;
    const label = end < 0 ? UNNAMED : labels.intern(lexer.start, end);
    if (label !== UNNAMED && label < known) {
      this.text.warn(
        "repeated row",
        lexer.start,
        () => `a second row is named ${labels.quote(label)}; both are kept`,
      );
    }
    this.skipLabel(end);
    this.rowLower.push(-Infinity);
    this.rowUpper.push(Infinity);
    return this.rowLabels.push(label) - 1;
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
    if (comparison !== "<=") this.rowLower[i] = this.draft.bound(bound, -1, position);
    if (comparison !== ">=") this.rowUpper[i] = this.draft.bound(bound, 1, position);
  }

  /** `x free`, `x op number`, `number op x`, or `number op x op number`. */
  private readBound(): void {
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

  private boundColumn(j: number, comparison: Comparison, value: number, position: number): void {
    if (comparison !== "<=") this.draft.setLower(j, value, position);
    if (comparison !== ">=") this.draft.setUpper(j, value, position);
  }

  private readInteger(binary: boolean): void {
    const j = this.takeVariable();
    this.draft.integer[j] = 1;
    if (binary) this.binaries.push(j);
  }

  /** A variable that is new after the constraints is most often a misspelling. */
  private takeVariable(): number {
    const { lexer } = this;
    if (!lexer.at("name")) throw lexer.error(`expected a variable, but found ${lexer.quote()}`);
    if (!this.isVariable()) {
      this.text.warn(
        "unused",
        lexer.start,
        () => `${lexer.quote()} is in neither the objective nor a constraint`,
      );
    }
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
    if (!lexer.at("number")) throw lexer.expected("a number");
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
    throw lexer.error(`${lexer.quote()} follows the right-hand side, which must be one number`);
  }

  private finish(): PackedModel {
    const { draft, rowLower, rowUpper } = this;
    draft.settleNegativeUppers(0, "so its lower bound stays 0 and the model is infeasible");
    for (const j of this.binaries) {
      draft.lower[j] = Math.max(draft.lower[j], 0);
      draft.upper[j] = Math.min(draft.upper[j], 1);
    }
    this.warnOfProducts();
    const labels = this.labels.toStrings();
    const fresh = new UniqueNames(this.rowLabels.includes(UNNAMED) ? labels : []);
    return draft.finish({
      matrix: this.summed(draft.matrix, rowLower.length),
      lowerTriangle: this.summed(draft.hessian, draft.columns.count),
      rowLower,
      rowUpper,
      rowNames: this.rowLabels.map((label, i) =>
        label === UNNAMED ? fresh.claim(`c${i + 1}`) : labels[label],
      ),
    });
  }

  /** `a*b` is an ordinary name, but beside a variable `a` it was most likely meant as a product. */
  private warnOfProducts(): void {
    const { text } = this;
    const { columns } = this.draft;
    for (let j = 0; j < columns.count; j++) {
      const [start, end] = columns.range(j);
      const star = text.find(STAR, start, end);
      if (star === end || columns.find(start, star) < 0) continue;
      text.warn("product", start, () => `${columns.quote(j)} is read as one variable, not as a product`);
    }
  }

  private summed(entries: Triplets, numRows: number): Csc {
    return entries.toCsc(numRows, this.draft.columns.count, (k, sum) => {
      if (!Number.isFinite(sum))
        throw this.text.error(entries.tags[k], "the sum of a repeated term is not finite");
    });
  }
}

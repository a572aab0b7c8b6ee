import type { DikinError } from "../errors.js";
import { asBound } from "../model/fields.js";
import { packModel, type ModelParts, type PackedModel } from "../model/packed.js";
import { Triplets } from "../model/triplets.js";
import { tooLarge, type Limits } from "./limits.js";
import { NameTable } from "./name-table.js";
import type { Text } from "./text.js";

/** The position of a bound that the file has not given. */
const NOT_GIVEN = -1;

/** The part of a model under construction that both formats share. Entries are tagged with file positions. */
export class Draft {
  sense: PackedModel["sense"] = "minimize";
  offset = 0;
  readonly columns: NameTable;
  readonly cost: number[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly integer: number[] = [];
  readonly matrix = new Triplets();
  readonly hessian = new Triplets();
  private readonly lowerAt: number[] = [];
  private readonly upperAt: number[] = [];
  private readonly text: Text;
  private readonly limits: Limits;

  constructor(text: Text, limits: Limits) {
    this.text = text;
    this.limits = limits;
    this.columns = new NameTable(text, limits.names, "columns");
  }

  /** The column of this name; a new one is continuous, with bounds [0, ∞). */
  column(start: number, end: number): number {
    const j = this.columns.intern(start, end);
    if (j === this.cost.length) {
      this.cost.push(0);
      this.lower.push(0);
      this.upper.push(Infinity);
      this.integer.push(0);
      this.lowerAt.push(NOT_GIVEN);
      this.upperAt.push(NOT_GIVEN);
    }
    return j;
  }

  addEntry(to: Triplets, row: number, col: number, value: number, position: number): void {
    if (to.count === this.limits.nonzeros) throw tooLarge(to.count, "nonzeros");
    to.add(row, col, value, position);
  }

  setLower(j: number, value: number, position: number): void {
    if (this.lowerAt[j] !== NOT_GIVEN) this.warnOfRepeat(j, "lower", position);
    this.lower[j] = this.bound(value, -1, position);
    this.lowerAt[j] = position;
  }

  setUpper(j: number, value: number, position: number): void {
    if (this.upperAt[j] !== NOT_GIVEN) this.warnOfRepeat(j, "upper", position);
    this.upper[j] = this.bound(value, 1, position);
    this.upperAt[j] = position;
  }

  /** A lower (`side` -1) or upper (`side` 1) bound of a row or a column. */
  bound(value: number, side: 1 | -1, position: number): number {
    const bound = asBound(value);
    if (side * bound > -Infinity) return bound;
    const which = side === 1 ? "an upper bound of minus" : "a lower bound of plus";
    throw this.text.error(position, `${which} infinity cannot be met (1e20 or more counts as infinite)`);
  }

  hasBounds(j: number): boolean {
    return this.lowerAt[j] !== NOT_GIVEN || this.upperAt[j] !== NOT_GIVEN;
  }

  /** Gives `lower` to each column that has a negative upper bound and no lower one. The formats differ here. */
  settleNegativeUppers(lower: number, outcome: string): void {
    for (let j = 0; j < this.upper.length; j++) {
      if (this.upper[j] >= 0 || this.lowerAt[j] !== NOT_GIVEN) continue;
      this.lower[j] = lower;
      const describe = () =>
        `${this.columns.quote(j)} has a negative upper bound and no lower bound, ${outcome}`;
      this.text.warn("negative upper", this.upperAt[j], describe);
    }
  }

  unsupported(position: number, feature: string): DikinError {
    return this.text.error(position, `${feature} are not supported`);
  }

  finish(
    rest: Pick<ModelParts, "matrix" | "lowerTriangle" | "rowLower" | "rowUpper" | "rowNames">,
  ): PackedModel {
    return packModel({
      ...rest,
      sense: this.sense,
      offset: this.offset,
      colCost: this.cost,
      colLower: this.lower,
      colUpper: this.upper,
      integrality: this.integer,
      colNames: this.columns.toStrings(),
      warnings: this.text.warnings(),
    });
  }

  private warnOfRepeat(j: number, side: string, position: number): void {
    const describe = () => `${this.columns.quote(j)} has a second ${side} bound; the last is used`;
    this.text.warn("repeated bound", position, describe);
  }
}

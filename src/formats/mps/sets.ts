import { NameTable } from "../name-table.js";
import type { Records } from "./records.js";

/** RHS, RANGES and BOUNDS can each hold several named sets. Only the first is used. */
export class FirstSet {
  private readonly records: Records;
  private readonly section: string;
  private readonly names: NameTable;
  private current = -1;

  constructor(records: Records, section: string, limit: number) {
    this.records = records;
    this.section = section;
    this.names = new NameTable(records.text, limit, `${section} sets`);
  }

  /** Whether this line belongs to the first set. With no name (`field` -1, or blank) it continues the set above. */
  includes(field: number): boolean {
    const { records, names } = this;
    const known = names.count;
    if (field >= 0 && !records.isBlank(field))
      this.current = names.intern(records.starts[field], records.ends[field]);
    else if (known === 0) this.current = names.intern(0, 0);
    if (names.count > known && known > 0) {
      const describe = () =>
        `the ${this.section} set ${records.quote(field)} is ignored; only the first set is used`;
      records.text.warn(this.section, records.position, describe);
    }
    return this.current === 0;
  }
}

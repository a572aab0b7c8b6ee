/** Hands out names that differ from one another and from those already taken. */
export class UniqueNames {
  private readonly taken: Set<string>;
  /** The last suffix tried for each name, so that a million equal names take linear time. */
  private readonly suffixes = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  /** `wanted` if it is free, or else `wanted_2`, `wanted_3` and so on. */
  firstFree(wanted: string): string {
    let name = wanted;
    while (this.taken.has(name)) {
      const suffix = (this.suffixes.get(wanted) ?? 1) + 1;
      this.suffixes.set(wanted, suffix);
      name = `${wanted}_${suffix}`;
    }
    return name;
  }

  /** Takes the first free name. */
  claim(wanted: string): string {
    const name = this.firstFree(wanted);
    this.taken.add(name);
    return name;
  }
}

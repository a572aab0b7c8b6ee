/** Union-find on 0 to size - 1. A set goes by its least member. */
export class DisjointSets {
  private readonly parent: Int32Array;

  constructor(size: number) {
    this.parent = new Int32Array(size);
    for (let k = 0; k < size; k++) this.parent[k] = k;
  }

  find(member: number): number {
    const { parent } = this;
    while (parent[member] !== member) member = parent[member] = parent[parent[member]];
    return member;
  }

  /** Merges a set with that of `member`, and returns the result. */
  join(set: number, member: number): number {
    const { parent } = this;
    if (parent[member] === set) return set;
    const other = this.find(member);
    return set < other ? (parent[other] = set) : (parent[set] = other);
  }

  /** Each member's set. */
  flatten(): Int32Array {
    const { parent } = this;
    for (let k = 0; k < parent.length; k++) parent[k] = parent[parent[k]];
    return parent;
  }
}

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

  join(a: number, b: number): void {
    const first = this.find(a);
    const second = this.find(b);
    if (first < second) this.parent[second] = first;
    else this.parent[first] = second;
  }

  /** Each member's set. */
  flatten(): Int32Array {
    const { parent } = this;
    for (let k = 0; k < parent.length; k++) parent[k] = parent[parent[k]];
    return parent;
  }
}

/** A max-heap of the items 0 .. size - 1, whose keys may rise while they are queued. */
export class Heap {
  private readonly items: Int32Array;
  private readonly place: Int32Array;
  private readonly key: Int32Array;
  count = 0;

  constructor(size: number) {
    this.items = new Int32Array(size);
    this.place = new Int32Array(size);
    this.key = new Int32Array(size);
  }

  push(item: number, key: number): void {
    this.key[item] = key;
    this.siftUp(item, this.count++);
  }

  raise(item: number, by: number): void {
    this.key[item] += by;
    this.siftUp(item, this.place[item]);
  }

  pop(): number {
    const { items, place, key } = this;
    const top = items[0];
    const count = --this.count;
    const item = items[count];
    let hole = 0;
    for (let child = 1; child < count; child = 2 * hole + 1) {
      if (child + 1 < count && key[items[child + 1]] > key[items[child]]) child++;
      if (key[items[child]] <= key[item]) break;
      items[hole] = items[child];
      place[items[hole]] = hole;
      hole = child;
    }
    items[hole] = item;
    place[item] = hole;
    return top;
  }

  /** An item passes those of an equal key, so that a run of moves stays in one place of the graph. */
  private siftUp(item: number, from: number): void {
    const { items, place, key } = this;
    let hole = from;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (key[items[parent]] > key[item]) break;
      items[hole] = items[parent];
      place[items[hole]] = hole;
      hole = parent;
    }
    items[hole] = item;
    place[item] = hole;
  }
}

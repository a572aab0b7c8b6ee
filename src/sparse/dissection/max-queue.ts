import type { Int } from "../../portable.js";

/** A priority queue of the items 0 .. size - 1, whose keys may rise while they are queued. */
export class MaxQueue {
  private readonly items: Int32Array;
  private readonly place: Int32Array;
  private readonly key: Int32Array;
  count: Int = 0;

  constructor(size: Int) {
    this.items = new Int32Array(size);
    this.place = new Int32Array(size);
    this.key = new Int32Array(size);
  }

  push(item: Int, key: Int): void {
    this.key[item] = key;
    this.siftUp(item, this.count++);
  }

  raise(item: Int, by: Int): void {
    this.key[item] += by;
    this.siftUp(item, this.place[item]);
  }

  pop(): Int {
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
  private siftUp(item: Int, from: Int): void {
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

import type { Int } from "../portable.js";

/** A priority queue of the items 0 .. size - 1 with small integer keys. Of equal keys, the newest leaves first. */
export class Buckets {
  private readonly head: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  /** -1 for an item that is not queued. */
  private readonly key: Int32Array;
  private lowest: Int = 0;
  count: Int = 0;

  constructor(size: Int, maxKey: Int) {
    this.head = new Int32Array(maxKey + 1).fill(-1);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
    this.key = new Int32Array(size).fill(-1);
  }

  insert(item: Int, key: Int): void {
    const first = this.head[key];
    this.key[item] = key;
    this.next[item] = first;
    this.previous[item] = -1;
    if (first >= 0) this.previous[first] = item;
    this.head[key] = item;
    if (this.count++ === 0 || key < this.lowest) this.lowest = key;
  }

  /** Does nothing if the item is not queued. */
  remove(item: Int): void {
    const key = this.key[item];
    if (key < 0) return;
    const next = this.next[item];
    const previous = this.previous[item];
    if (next >= 0) this.previous[next] = previous;
    if (previous >= 0) this.next[previous] = next;
    else this.head[key] = next;
    this.key[item] = -1;
    this.count--;
  }

  /** An item of the lowest key. The queue must not be empty. */
  first(): Int {
    const { head } = this;
    let key = this.lowest;
    while (head[key] < 0) key++;
    this.lowest = key;
    return head[key];
  }
}

/**
 * Symmetric elimination in the space of the original graph, after Amestoy, Davis and Duff.
 *
 * An eliminated pivot p becomes an *element*: the list L_p of the variables that it joins into a clique.
 * A variable i lists its elements E_i, then the neighbours A_i that no element covers. Variables with equal
 * lists merge, and |·| counts the originals. After pivot p, the degree of i in L_p is bounded by
 *
 *     d_i = |A_i| + |L_p \ i| + Σ |L_e \ L_p|   over e in E_i, e ≠ p.
 */
import { extend, type Int, type Real } from "../portable.js";
import type { Graph } from "./graph.js";

/** The value of `outside` for an element that a later one has absorbed. */
const ABSORBED = 0;
const MAX_STAMP = 1 << 29;

export class QuotientGraph {
  /** Originals that a variable stands for: 0 once it is merged or eliminated, negated while it is in L_p. */
  readonly weight: Int32Array;
  /** d_i for a variable, |L_e| for an element. */
  readonly degree: Int32Array;
  /** The elements' lists, oldest first. The newest is `members[newestStart .. membersEnd)`. */
  readonly members: Int32Array;
  newestStart: Int = 0;
  membersEnd: Int = 0;
  /** The originals eliminated so far, in order. */
  readonly order: Int32Array;
  numEliminated: Int = 0;
  /** Originals in the graph and not yet eliminated. */
  remaining: Int = 0;
  /** List entries visited so far. */
  work: Real = 0;

  /** E_i, then A_i. The two together never grow, so they stay where the graph had them. */
  private readonly lists: Int32Array;
  private readonly start: Int32Array;
  private readonly length: Int32Array;
  private readonly numElements: Int32Array;
  /** stamp + |L_e \ L_p| for the elements that pivot p touches; less than stamp for the others. */
  private readonly outside: Int32Array;
  private stamp: Int = 2;
  private largestElement: Int = 0;
  /** The originals of a variable form a ring. */
  private readonly nextOriginal: Int32Array;
  private readonly hash: Int32Array;
  private readonly hashHead: Int32Array;
  private readonly hashNext: Int32Array;
  private readonly stage: Int32Array;

  /** Variables merge only within a stage. Those of a negative stage are left out of the graph. It takes over `lists`, a copy of the neighbours. */
  constructor(graph: Graph, lists: Int32Array, stage: Int32Array) {
    const { size, starts, neighbours } = graph;
    this.stage = stage;
    this.lists = lists;
    // Live elements never hold more than the lists they replaced; the rest is room between compactions.
    this.members = extend(new Int32Array(0), (starts[size] >> 1) + 4 * size);
    this.start = starts.slice(0, size);
    this.length = new Int32Array(size);
    this.numElements = new Int32Array(size);
    this.weight = new Int32Array(size);
    this.degree = new Int32Array(size);
    this.outside = new Int32Array(size).fill(1);
    this.order = new Int32Array(size);
    this.nextOriginal = new Int32Array(size);
    this.hash = new Int32Array(size);
    this.hashHead = new Int32Array(2 << (31 - Math.clz32(size | 1))).fill(-1);
    this.hashNext = new Int32Array(size);
    for (let i = 0; i < size; i++) {
      this.nextOriginal[i] = i;
      if (stage[i] < 0) continue;
      this.weight[i] = 1;
      this.remaining++;
      this.length[i] = this.degree[i] = starts[i + 1] - starts[i];
    }
    for (let i = 0; i < size; i++) {
      if (stage[i] < 0) for (let p = starts[i]; p < starts[i + 1]; p++) this.degree[neighbours[p]]--;
    }
  }

  /**
   * Eliminates a variable. Afterwards the newest element lists every variable whose degree or weight has
   * changed, among them those whose weight is now 0.
   */
  eliminate(pivot: Int): void {
    if (this.membersEnd + this.remaining > this.members.length) this.compact();
    if (this.stamp > MAX_STAMP) this.resetStamps();
    this.weight[pivot] = 0;
    this.formElement(pivot);
    this.measureElements();
    const { members, newestStart, membersEnd } = this;
    for (let p = newestStart; p < membersEnd; p++) this.updateVariable(members[p], pivot);
    this.largestElement = Math.max(this.largestElement, this.degree[pivot]);
    this.stamp += this.largestElement + 1;
    for (let p = newestStart; p < membersEnd; p++)
      if (this.weight[members[p]] < 0) this.mergeTwins(members[p]);
    // The pivot follows the variables that it takes along: their columns are then at most as long as its own,
    // and often far shorter. That halves the flops of a transport problem.
    this.retire(pivot);
    this.finishDegrees(pivot);
  }

  /** Ends the elimination, with the variables that are left in any order. */
  retireAll(): void {
    for (let i = 0; i < this.weight.length; i++) if (this.weight[i] > 0) this.retire(i);
  }

  /** Appends a variable's originals to the order. */
  private retire(variable: Int): void {
    let original = variable;
    do {
      this.order[this.numEliminated++] = original;
      this.remaining--;
      original = this.nextOriginal[original];
    } while (original !== variable);
    this.weight[variable] = 0;
  }

  /** L_p = A_p ∪ the lists of E_p, whose elements it absorbs. */
  private formElement(pivot: Int): void {
    const { lists, members, start, length } = this;
    const first = start[pivot];
    const firstVariable = first + this.numElements[pivot];
    this.newestStart = this.membersEnd;
    this.degree[pivot] = 0;
    for (let p = first; p < firstVariable; p++) {
      const element = lists[p];
      if (this.outside[element] === ABSORBED) continue;
      this.degree[pivot] += this.gather(members, start[element], start[element] + length[element]);
      this.outside[element] = ABSORBED;
    }
    this.degree[pivot] += this.gather(lists, firstVariable, first + length[pivot]);
    start[pivot] = this.newestStart;
    length[pivot] = this.membersEnd - this.newestStart;
    this.numElements[pivot] = -1;
  }

  /** Adds to L_p the live variables that it lacks, and returns their weight. */
  private gather(source: Int32Array, from: Int, to: Int): Int {
    const { weight, members } = this;
    let end = this.membersEnd;
    let total = 0;
    for (let p = from; p < to; p++) {
      const i = source[p];
      const w = weight[i];
      if (w <= 0) continue;
      total += w;
      weight[i] = -w;
      members[end++] = i;
    }
    this.membersEnd = end;
    return total;
  }

  /** |L_e \ L_p| for every element that shares a variable with L_p. */
  private measureElements(): void {
    const { lists, members, start, numElements, weight, degree, outside, stamp } = this;
    for (let q = this.newestStart, last = this.membersEnd; q < last; q++) {
      const i = members[q];
      const negatedWeight = weight[i];
      for (let p = start[i], end = p + numElements[i]; p < end; p++) {
        const element = lists[p];
        const seen = outside[element];
        if (seen >= stamp) outside[element] = seen + negatedWeight;
        else if (seen !== ABSORBED) outside[element] = stamp + degree[element] + negatedWeight;
      }
    }
  }

  /** Prunes the lists of i in L_p, adds p to them, and leaves the part of d_i outside L_p in `degree`. */
  private updateVariable(i: Int, pivot: Int): void {
    const { lists, weight, outside, stamp } = this;
    const first = this.start[i];
    const firstVariable = first + this.numElements[i];
    const end = first + this.length[i];
    let kept = first;
    let degree = 0;
    let hash = 0;
    for (let p = first; p < firstVariable; p++) {
      const element = lists[p];
      const beyond = outside[element] - stamp;
      if (beyond > 0) {
        degree += beyond;
        hash = (hash + element) | 0;
        lists[kept++] = element;
      } else outside[element] = ABSORBED;
    }
    const elementsEnd = kept;
    for (let p = firstVariable; p < end; p++) {
      const j = lists[p];
      const w = weight[j];
      if (w <= 0) continue;
      degree += w;
      hash = (hash + j) | 0;
      lists[kept++] = j;
    }
    this.work += 8 + end - first;
    if (kept === first) {
      // Nothing but L_p is left around i, so eliminating it now fills nothing.
      this.degree[pivot] += weight[i];
      this.retire(i);
      return;
    }
    // The lists lost p or an element that p absorbed, so there is room.
    lists[kept] = lists[elementsEnd];
    lists[elementsEnd] = lists[first];
    lists[first] = pivot;
    this.numElements[i] = elementsEnd - first + 1;
    this.length[i] = kept - first + 1;
    if (degree < this.degree[i]) this.degree[i] = degree;
    this.hash[i] = hash;
    const slot = hash & (this.hashHead.length - 1);
    this.hashNext[i] = this.hashHead[slot];
    this.hashHead[slot] = i;
  }

  /** Merges the variables with equal lists among those that share a hash slot with this one. */
  private mergeTwins(variable: Int): void {
    const { hash, hashNext, weight, nextOriginal, length, stage } = this;
    const slot = hash[variable] & (this.hashHead.length - 1);
    let i = this.hashHead[slot];
    this.hashHead[slot] = -1;
    for (; i >= 0; i = hashNext[i]) {
      let marked = false;
      for (let before = i, j = hashNext[i]; j >= 0; j = hashNext[j]) {
        if (hash[j] === hash[i] && length[j] === length[i] && stage[j] === stage[i]) {
          if (!marked) this.markLists(i);
          marked = true;
          if (this.listsAreMarked(j)) {
            weight[i] += weight[j];
            weight[j] = 0;
            const second = nextOriginal[i];
            nextOriginal[i] = nextOriginal[j];
            nextOriginal[j] = second;
            hashNext[before] = hashNext[j];
            continue;
          }
        }
        before = j;
      }
      if (marked) this.stamp++;
    }
  }

  private markLists(i: Int): void {
    const { lists, outside, stamp } = this;
    for (let p = this.start[i] + 1, end = p + this.length[i] - 1; p < end; p++) outside[lists[p]] = stamp;
  }

  private listsAreMarked(i: Int): boolean {
    const { lists, outside, stamp } = this;
    for (let p = this.start[i] + 1, end = p + this.length[i] - 1; p < end; p++) {
      if (outside[lists[p]] !== stamp) return false;
    }
    return true;
  }

  private finishDegrees(pivot: Int): void {
    const { members, weight, degree, remaining } = this;
    const clique = degree[pivot];
    for (let p = this.newestStart, end = this.membersEnd; p < end; p++) {
      const i = members[p];
      const w = -weight[i];
      if (w === 0) continue;
      weight[i] = w;
      degree[i] = Math.min(degree[i] + clique, remaining) - w;
    }
  }

  /** Drops absorbed elements and dead variables from `members`. */
  private compact(): void {
    const { members, start, length, weight } = this;
    let kept = 0;
    for (let k = 0; k < this.numEliminated; k++) {
      const element = this.order[k];
      if (this.numElements[element] >= 0 || this.outside[element] === ABSORBED) continue;
      const from = start[element];
      start[element] = kept;
      for (let p = from, end = from + length[element]; p < end; p++) {
        if (weight[members[p]] > 0) members[kept++] = members[p];
      }
      length[element] = kept - start[element];
    }
    this.membersEnd = kept;
  }

  private resetStamps(): void {
    const { outside } = this;
    for (let i = 0; i < outside.length; i++) if (outside[i] !== ABSORBED) outside[i] = 1;
    this.stamp = 2;
  }
}

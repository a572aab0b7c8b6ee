/**
 * The gather lists of shaders/update.wgsl. A source's rows that fall among one panel's columns, with all
 * its later rows, make a block: that source's update of that panel. A block that fills its tiles well goes
 * to the tile kernel, as soon as the source is done. Any other is listed entry by entry, and waits for the
 * level of its target, so that an entry is visited once.
 */
import type { Budget } from "../budget.js";
import { MAX_GROUPS, MAX_STEPS } from "./jobs.js";
import { type Panels, TILE, widthOf } from "./panels.js";
import type { Tuning } from "./tuning.js";
import { Words } from "./words.js";

/** Columns whose outer products are subtracted from the factor. */
export interface Sources {
  readonly count: number;
  /** Source s has the rows `rows[begin(s) .. end(s))`, and its first column starts at `address(s)`. */
  readonly rows: Int32Array;
  begin(s: number): number;
  end(s: number): number;
  address(s: number): number;
  width(s: number): number;
  /** Its record in the shaders' table of panels. */
  record(s: number): number;
  /** The first stage at which it can be used. It never falls as s grows. */
  ready(s: number): number;
  /** The stage by which panel p needs its updates. */
  due(p: number): number;
}

/** What one dispatch reads. A list of entries has the steps of each in `lengths`; one of tiles has its `cost`. */
export class List {
  readonly targets = new Words();
  readonly terms = new Words();
  readonly lengths = new Words();
  cost = 0;
}

export interface Stage {
  readonly entries: List[];
  readonly tiles: List[];
}

/** The cost of one source column to a tile: its operands come from workgroup memory, four at a time. */
const TILE_COST = (TILE * TILE) / 4;
/** The terms of one entry that one dispatch takes, and the source columns of one tile. */
const MAX_ENTRY_WORK = 32 * MAX_STEPS;
const MAX_DEPTH = MAX_STEPS / 2;

/** Undefined when the lists would pass `maxWords`. A block needs `minFill` entries a tile to go by tiles. */
export async function planUpdates(
  panels: Panels,
  sources: Sources,
  limits: { tuning: Tuning; minFill: number; maxWords: number },
  budget: Budget,
): Promise<Stage[] | undefined> {
  const planner = new Planner(panels, sources, limits.tuning, limits.minFill);
  for (let p = 0; p < panels.count; p++) {
    if (!planner.planPanel(p, limits.maxWords)) return undefined;
    if ((p % 64 === 0 || panels.height[p] > TILE) && budget.due()) await budget.pause();
  }
  return planner.stages;
}

/** For each panel, its blocks as (source, first row, end of the rows among the panel's columns). */
function findBlocks(
  { count, panelOf }: Panels,
  sources: Sources,
): { starts: Int32Array; blocks: Int32Array } {
  const { rows } = sources;
  const visit = (found: (panel: number, s: number, first: number, end: number) => void): void => {
    for (let s = 0; s < sources.count; s++) {
      for (let at = sources.begin(s), end = sources.end(s); at < end;) {
        const first = at;
        const panel = panelOf[rows[at]];
        while (at < end && panelOf[rows[at]] === panel) at++;
        found(panel, s, first, at);
      }
    }
  };
  const starts = new Int32Array(count + 1);
  visit((panel) => (starts[panel + 1] += 3));
  for (let p = 0; p < count; p++) starts[p + 1] += starts[p];
  const next = starts.slice();
  const blocks = new Int32Array(starts[count]);
  visit((panel, s, first, end) => {
    blocks[next[panel]++] = s;
    blocks[next[panel]++] = first;
    blocks[next[panel]++] = end;
  });
  return { starts, blocks };
}

class Planner {
  readonly stages: Stage[] = [];
  private words = 0;
  private readonly panels: Panels;
  private readonly sources: Sources;
  private readonly tuning: Tuning;
  private readonly minFill: number;
  private readonly starts: Int32Array;
  private readonly blocks: Int32Array;
  /** The place of each row within the present panel. */
  private readonly local: Int32Array;
  /** The terms gathered for each tile of the present panel. */
  private readonly pending = new Map<number, number[]>();
  /** For each stage, the open tile list of each round. A tile is in a round at most once. */
  private readonly rounds: List[][] = [];

  constructor(panels: Panels, sources: Sources, tuning: Tuning, minFill: number) {
    this.panels = panels;
    this.sources = sources;
    this.tuning = tuning;
    this.minFill = minFill;
    ({ starts: this.starts, blocks: this.blocks } = findBlocks(panels, sources));
    this.local = new Int32Array(panels.position.length);
  }

  planPanel(p: number, maxWords: number): boolean {
    const { panels, sources, blocks } = this;
    if (this.starts[p] === this.starts[p + 1]) return true;
    for (let k = 0; k < panels.height[p]; k++) this.local[panels.rows[panels.firstRow[p] + k]] = k;
    const maxDepth = Math.min(MAX_DEPTH, this.tuning.bindingBytes / 48);
    const scattered: number[] = [];
    let [stage, round, depth] = [0, 0, 0];
    for (let b = this.starts[p]; b < this.starts[p + 1]; b += 3) {
      const s = blocks[b];
      const columns = blocks[b + 2] - blocks[b + 1];
      const entries = columns * (sources.end(s) - blocks[b + 1]) - (columns * (columns - 1)) / 2;
      if (entries < this.minFill || entries < this.minFill * this.countTiles(b)) {
        scattered.push(b);
        this.words += 3 * entries;
        continue;
      }
      if (sources.ready(s) !== stage || depth >= maxDepth) {
        this.listTiles(p, stage, round);
        round = sources.ready(s) === stage ? round + 1 : 0;
        stage = sources.ready(s);
        depth = 0;
      }
      this.gatherTiles(b);
      depth += sources.width(s);
    }
    if (this.words > maxWords) return false;
    this.listTiles(p, stage, round);
    if (scattered.length > 0) this.listEntries(p, scattered);
    return true;
  }

  private stage(index: number): Stage {
    while (this.stages.length <= index) this.stages.push({ entries: [], tiles: [] });
    return this.stages[index];
  }

  private countTiles(b: number): number {
    const { sources, blocks, local } = this;
    let count = 0;
    for (let at = blocks[b + 1], end = sources.end(blocks[b]), last = -1; at < end; at++) {
      const tile = local[sources.rows[at]] >> 5;
      if (tile !== last) count++;
      last = tile;
    }
    return count;
  }

  private gatherTiles(b: number): void {
    const { sources, blocks, local } = this;
    const { rows } = sources;
    const s = blocks[b];
    const base = sources.address(s) - sources.begin(s);
    let columnMask = 0;
    for (let at = blocks[b + 1]; at < blocks[b + 2]; at++) columnMask |= 1 << local[rows[at]];
    for (let at = blocks[b + 1], end = sources.end(s); at < end;) {
      const first = at;
      const tile = local[rows[at]] >> 5;
      let rowMask = 0;
      for (; at < end && local[rows[at]] >> 5 === tile; at++) rowMask |= 1 << (local[rows[at]] & 31);
      let terms = this.pending.get(tile);
      if (!terms) this.pending.set(tile, (terms = []));
      const depth = (terms.at(-1) ?? 0) + sources.width(s);
      terms.push(base + first, base + blocks[b + 1], rowMask, columnMask, sources.record(s), depth);
      this.words += 6;
    }
  }

  private listTiles(p: number, stage: number, round: number): void {
    const { panels, tuning } = this;
    const open = (this.rounds[stage] ??= []);
    for (const [tile, terms] of this.pending) {
      let list = open[round];
      const full =
        !list ||
        list.cost > tuning.submitCost ||
        list.targets.length === 6 * MAX_GROUPS ||
        4 * (list.terms.length + terms.length) > tuning.bindingBytes;
      if (full) this.stage(stage).tiles.push((list = open[round] = new List()));
      const depth = terms[terms.length - 1];
      const height = panels.height[p];
      const rows = Math.min(TILE, height - TILE * tile);
      const target = [
        panels.address[p] + TILE * tile,
        height,
        rows,
        widthOf(panels, p),
        list.terms.length,
        depth,
      ];
      for (const word of target) list.targets.push(word);
      for (const word of terms) list.terms.push(word);
      list.cost += TILE_COST * (depth + 4);
      this.words += 6;
    }
    this.pending.clear();
  }

  /** Calls `found` with each term of the blocks: its entry within the panel, its two addresses, its source. */
  private visitTerms(
    height: number,
    scattered: readonly number[],
    found: (entry: number, i: number, j: number, s: number) => void,
  ): void {
    const { sources, blocks, local } = this;
    const { rows } = sources;
    for (const b of scattered) {
      const s = blocks[b];
      const base = sources.address(s) - sources.begin(s);
      const end = sources.end(s);
      for (let j = blocks[b + 1]; j < blocks[b + 2]; j++) {
        const column = local[rows[j]] * height;
        for (let i = j; i < end; i++) found(column + local[rows[i]], base + i, base + j, s);
      }
    }
  }

  private listEntries(p: number, scattered: readonly number[]): void {
    const { panels, sources } = this;
    const size = panels.height[p] * widthOf(panels, p);
    const ends = new Int32Array(size + 1);
    this.visitTerms(panels.height[p], scattered, (entry) => (ends[entry + 1] += 3));
    for (let entry = 0; entry < size; entry++) ends[entry + 1] += ends[entry];
    const sorted = new Uint32Array(ends[size]);
    this.visitTerms(panels.height[p], scattered, (entry, i, j, s) => {
      sorted[ends[entry]++] = i;
      sorted[ends[entry]++] = j;
      sorted[ends[entry]++] = s;
    });
    const lists = this.stage(sources.due(p)).entries;
    const capacity = this.tuning.bindingBytes / 4 - 4;
    for (let entry = 0, at = 0; entry < size; entry++) {
      // An entry with too many terms goes on in a new list, and so in a later dispatch.
      for (let resumed = false; at < ends[entry]; resumed = true) {
        let list = lists.at(-1);
        if (!list || resumed || list.terms.length >= capacity) lists.push((list = new List()));
        list.targets.push(list.terms.length);
        list.targets.push(panels.address[p] + entry);
        let work = 0;
        for (; at < ends[entry] && work < MAX_ENTRY_WORK && list.terms.length < capacity; at += 3) {
          list.terms.push(sorted[at]);
          list.terms.push(sorted[at + 1]);
          list.terms.push(sources.record(sorted[at + 2]));
          work += sources.width(sorted[at + 2]) + 1;
        }
        list.lengths.push(work);
        this.words += 3;
      }
    }
  }
}

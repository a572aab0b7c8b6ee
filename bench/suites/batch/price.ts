/** What a modest card is projected to take over a batch, from the work that the kernels counted. docs/batches.md gives the method. */
import type { Layout } from "../../../src/batch/gpu/source.js";
import { CARD, DOUBLE_FLOPS, secondsFor, type Load } from "../../../src/cost/gpu.js";
import type { Model } from "../../../src/index.js";

/** One call, as a software adapter ran it. */
export interface Counted {
  readonly layout: Layout;
  /** The records' two efforts for each problem: the narrow kernel's, and the wide one's. */
  readonly efforts: Float32Array;
  /** Of the problems' numbers, and of what comes back to the host. */
  readonly inputBytes: number;
  readonly outputBytes: number;
  readonly readBacks: number;
  readonly hostSeconds: number;
}

/** Threads that run in step, so that each waits for the slowest. */
const WARP = 32;

/** A constraint's own arithmetic in a solve or a measuring, as multiply-adds. */
const CONSTRAINT_WORK = 20;

/** Loading a problem and finding its units, as so many measurings. */
const LOAD_SWEEPS = 12;

/** The multiply-adds of a problem's busiest lane, which its other lanes wait for. */
function laneWork({ numCols: n, numRows: m }: Model, lanes: number, effort: number): number {
  if (effort === 0) return 0;
  const [myCols, myRows] = [n, m].map((size) => Math.ceil(size / lanes));
  const factor = myCols * n * (m + n);
  const sweep = myCols * (m + 2 * n) + myRows * n + CONSTRAINT_WORK * (myCols + myRows);
  return Math.floor(effort / 4096) * factor + ((effort % 4096) + LOAD_SWEEPS) * sweep;
}

/** With `spilled`, each multiply-add also loads a number from the card's memory, as if no cache held a lane's arrays. */
function loadOf(
  model: Model,
  { layout, efforts, inputBytes }: Counted,
  kernel: number,
  spilled: boolean,
): Load {
  const { lanes, group } = layout;
  const count = efforts.length / 2;
  const together = Math.ceil(WARP / lanes);
  let work = 0;
  for (let first = 0; first < count; first += together) {
    let longest = 0;
    for (let k = first; k < Math.min(count, first + together); k++)
      longest = Math.max(longest, laneWork(model, lanes, efforts[2 * k + kernel]));
    work += longest * together * lanes;
  }
  const [flops, bytes] = kernel === 0 ? [2, 4] : [DOUBLE_FLOPS, 8];
  const traffic = 2 * inputBytes + 8 * count * layout.record + (spilled ? bytes * work : 0);
  return { groups: Math.ceil((count * lanes) / group), flops: flops * work, bytes: traffic };
}

/** Seconds. A call that reads nothing back is `encode`, whose numbers stay on the card. */
export function project(model: Model, counted: Counted, spilled: boolean): number {
  const { efforts, layout, inputBytes, outputBytes, readBacks, hostSeconds } = counted;
  const loads = [0, 1].map((kernel) => loadOf(model, counted, kernel, spilled));
  const count = efforts.length / 2;
  const scatter = { groups: Math.ceil(count / 64), flops: 0, bytes: 8 * count * layout.record };
  if (readBacks === 0) return hostSeconds + secondsFor([...loads, scatter]);
  return (
    hostSeconds + secondsFor(loads) + readBacks * CARD.readBack + (inputBytes + outputBytes) / CARD.transfer
  );
}

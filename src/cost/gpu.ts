/**
 * The price of work on a GPU, in seconds. The parts are added, as if nothing overlapped. `CARD` is not a
 * measurement: it stands for a modest card, and is what every choice of a named back end is made by, so that
 * its runs repeat exactly. Only `"auto"` puts the device's own rates in its place.
 */

export interface Rates {
  /** Seconds for a dispatch, and for a wait of the host. */
  readonly dispatch: number;
  readonly readBack: number;
  /** Each second: f32 operations, bytes to and from the card's memory, and bytes to and from the host. */
  readonly flops: number;
  readonly memory: number;
  readonly transfer: number;
}

export const CARD: Rates = { dispatch: 15e-6, readBack: 5e-4, flops: 1e12, memory: 1e11, transfer: 4e9 };

/** A dispatch of fewer workgroups gets only its share of the arithmetic and memory rates. */
export const FULL_OCCUPANCY = 32;

/** What fill costs on that card, as a share of its price on the CPU. So a better ordering repays less of a search. */
export const FILL_SHARE = 0.2;

/** What one dispatch does. Every product of a sliced factor counts. */
export interface Load {
  readonly groups: number;
  readonly flops: number;
  readonly bytes: number;
}

/** The f32 operations of a double-float multiply-add, and the f32 products in a sliced one. */
export const DOUBLE_FLOPS = 30;
export const SLICED_PRODUCTS = 6;

export interface LoadSeconds {
  arithmetic: number;
  memory: number;
  /** What the two take beyond that, in dispatches too small to fill the card. */
  occupancy: number;
}

export function priceLoads(loads: readonly Load[], rates = CARD): LoadSeconds {
  const seconds = { arithmetic: 0, memory: 0, occupancy: 0 };
  for (const { groups, flops, bytes } of loads) {
    seconds.arithmetic += flops / rates.flops;
    seconds.memory += bytes / rates.memory;
    seconds.occupancy +=
      Math.max(0, FULL_OCCUPANCY / groups - 1) * (flops / rates.flops + bytes / rates.memory);
  }
  return seconds;
}

/** The dispatches, one after another. */
export function secondsFor(loads: readonly Load[], rates = CARD): number {
  const { arithmetic, memory, occupancy } = priceLoads(loads, rates);
  return loads.length * rates.dispatch + arithmetic + memory + occupancy;
}

/** A typical iteration of the method, on the heavy models of docs/gpu.md. */
export const TYPICAL = { solves: 4, steps: 10, products: 3 };

/** What a level of the factor costs an iteration, whatever it holds: two dispatches in the factor and in each CG step. */
export function levelSeconds(rates = CARD): number {
  return 2 * (1 + TYPICAL.steps) * rates.dispatch;
}

/** What a supernode costs an iteration, when it is cut into blocks of at most `widest` columns. */
export function supernodeSeconds(width: number, below: number, widest: number, rates = CARD): number {
  const entries = width * (below + width / 2);
  const flops = width * (below * (below + width) + (width * width) / 3);
  const blockWidth = Math.min(width, widest);
  const scattered = (below * below + (width > widest ? flops / widest : 0)) / 2;
  const arithmetic = TYPICAL.products * flops + entries * (blockWidth + 16 * DOUBLE_FLOPS);
  const bytes = flops / 8 + 16 * scattered + entries * (64 + blockWidth / 4 + 8 * TYPICAL.steps);
  // However small it is, it takes a few workgroups.
  return arithmetic / rates.flops + (bytes + 3e4) / rates.memory;
}

/** The dispatches of a factor and of a CG step, in each precision. */
export type GpuWork = Record<"plain" | "sliced", Record<"factor" | "step", readonly Load[]>>;

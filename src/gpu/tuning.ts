/**
 * How work is cut up for a kind of adapter. A step is one turn of a thread's loop. A unit of cost is one
 * multiply-add whose operands are gathered from memory.
 */
import type { Gpu } from "./device.js";

export interface Tuning {
  /** The most bytes in one binding. */
  readonly bindingBytes: number;
  /** An item with more steps than this is shared among threads. */
  readonly laneSteps: number;
  /** A workgroup takes further jobs until it has this many steps. */
  readonly groupSteps: number;
  /** Up to this many steps, one workgroup and a barrier cost less than a dispatch. */
  readonly chainSteps: number;
  /** The cost of an empty dispatch, of one submit at most, and of all that is queued before the host waits. */
  readonly dispatchCost: number;
  readonly submitCost: number;
  readonly queueCost: number;
}

/**
 * Many short threads. At a pessimistic 10⁹ units a second a submit takes 0.1 s, far below the 2 s at which
 * Windows resets a GPU, and a dispatch the reported 25 µs. These are estimates: no hardware was measured.
 */
export const HARDWARE = {
  laneSteps: 8,
  groupSteps: 16,
  chainSteps: 64,
  dispatchCost: 2.5e4,
  submitCost: 1e8,
  queueCost: 1e9,
};

/** Few long threads: SwiftShader and lavapipe pay for every workgroup and barrier, and do about 10⁸ units a second. */
export const SOFTWARE = {
  laneSteps: 256,
  groupSteps: 1024,
  chainSteps: 1024,
  dispatchCost: 5e3,
  submitCost: 1e7,
  queueCost: 2e7,
};

/** Byte offsets stay within 31 bits, whatever the device allows. */
const MAX_BINDING_BYTES = 2 ** 30;

export function tuningFor({ device, software }: Gpu): Tuning {
  const { maxStorageBufferBindingSize, maxBufferSize } = device.limits;
  const bindingBytes = Math.min(maxStorageBufferBindingSize, maxBufferSize, MAX_BINDING_BYTES);
  return { ...(software ? SOFTWARE : HARDWARE), bindingBytes };
}

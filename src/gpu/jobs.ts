/**
 * Balances items of very different lengths over workgroups; shaders/jobs.wgsl reads the result.
 * Neighbouring items form a job, in which each has the lanes that the longest needs.
 */
import type { Tuning } from "./tuning.js";

/** Threads in a workgroup, as in shaders/common.wgsl. */
export const GROUP = 64;
/** WebGPU's default limit on workgroups along one dimension. */
export const MAX_GROUPS = 65535;
/** Lavapipe silently ends a thread's loops after 65,535 turns in all, so stay well below. */
export const MAX_STEPS = 8192;
/** What it costs, in steps, to start a job. */
const JOB_STEPS = 4;
const WAITS = 1 << 16;

/** One dispatch. The first two words of `plan` are free for the kernel's own parameters. */
export interface Batch {
  readonly plan: Uint32Array;
  readonly groups: number;
  readonly cost: number;
}

export interface Items {
  /** The steps that the item would take on one thread. */
  length(item: number): number;
  /** The most threads that can share the item. */
  maxLanes?(item: number): number;
}

interface Job {
  readonly first: number;
  readonly shape: number;
  readonly steps: number;
  readonly cost: number;
}

/** For kernels that give each item one thread. */
export const oneLane = (): number => 1;

function laneShift(items: Items, item: number, length: number, tuning: Tuning): number {
  if (length <= tuning.laneSteps) return 0;
  const lanes = Math.min(GROUP, Math.ceil(length / tuning.laneSteps), items.maxLanes?.(item) ?? GROUP);
  return 32 - Math.clz32(Math.max(lanes, 1) - 1);
}

function cutJobs(first: number, end: number, items: Items, tuning: Tuning): Job[] {
  const jobs: Job[] = [];
  while (first < end) {
    let count = 0;
    let shift = 0;
    let longest = 0;
    let cost = 0;
    for (; first + count < end; count++) {
      const length = items.length(first + count);
      const wider = Math.max(shift, laneShift(items, first + count, length, tuning));
      if ((count + 1) << wider > GROUP) break;
      shift = wider;
      longest = Math.max(longest, length);
      cost += length + 1;
    }
    jobs.push({ first, shape: count | (shift << 8), steps: JOB_STEPS + shift + (longest >> shift), cost });
    first += count;
  }
  return jobs;
}

function toBatch(groups: readonly Job[][]): Batch {
  const jobs = groups.flat();
  let at = 3 + groups.length;
  const plan = new Uint32Array(at + 2 * jobs.length);
  groups.forEach((group, g) => {
    plan[2 + g] = at;
    for (const job of group) {
      plan[at++] = job.first;
      plan[at++] = job.shape;
    }
  });
  plan[2 + groups.length] = at;
  return { plan, groups: groups.length, cost: jobs.reduce((sum, job) => sum + job.cost, 0) };
}

function spread(jobs: readonly Job[], tuning: Tuning): Batch[] {
  const batches: Job[][][] = [];
  let groups: Job[][] = [];
  let steps = Infinity;
  let cost = Infinity;
  for (const job of jobs) {
    if (steps + job.steps > tuning.groupSteps) {
      if (cost > tuning.submitCost || groups.length === MAX_GROUPS) {
        batches.push((groups = []));
        cost = 0;
      }
      groups.push([]);
      steps = 0;
    }
    groups[groups.length - 1].push(job);
    steps += job.steps;
    cost += job.cost;
  }
  return batches.map(toBatch);
}

/** Dispatches for the independent items `first` up to `end`. */
export function planItems(first: number, end: number, items: Items, tuning: Tuning): Batch[] {
  return spread(cutJobs(first, end, items, tuning), tuning);
}

/** Dispatches for ranges of items that must run in turn. Small ranges share one workgroup of one dispatch. */
export function planLevels(levels: readonly [number, number][], items: Items, tuning: Tuning): Batch[] {
  const batches: Batch[] = [];
  let chain: Job[] = [];
  let chainSteps = 0;
  const endChain = (): void => {
    if (chain.length > 0) batches.push(toBatch([chain]));
    chain = [];
    chainSteps = 0;
  };
  for (const [first, end] of levels) {
    const jobs = cutJobs(first, end, items, tuning);
    const steps = jobs.reduce((sum, job) => sum + job.steps, 0);
    if (steps > tuning.chainSteps || chainSteps + steps > MAX_STEPS) endChain();
    if (steps > tuning.chainSteps) batches.push(...spread(jobs, tuning));
    else {
      chain.push(...jobs.map((job, k) => (k === 0 ? { ...job, shape: job.shape | WAITS } : job)));
      chainSteps += steps;
    }
  }
  endChain();
  return batches;
}

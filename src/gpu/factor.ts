/** Turns a factor's plan into dispatches: form K, factor it a level at a time, and apply the inverse. */
import type { Budget } from "../budget.js";
import type { FactorPlan } from "./factor-plan.js";
import { oneLane, planItems, planLevels } from "./jobs.js";
import { widthOf } from "./panels.js";
import type { Bindings, Resources, Step } from "./resources.js";
import type { Stage } from "./updates.js";

export interface Factor {
  /** Must be zero before `form` runs. */
  readonly values: GPUBuffer;
  readonly form: readonly Step[];
  readonly decompose: readonly Step[];
  /** Applies the inverse to `swept`, in place. */
  readonly sweeps: readonly Step[];
}

export async function createFactor(
  resources: Resources,
  plan: FactorPlan,
  shared: Bindings,
  budget: Budget,
): Promise<Factor> {
  const values = resources.buffer("factor", 4 * plan.floats);
  const bindings: Bindings = {
    ...shared,
    factor: values,
    reciprocals: resources.buffer("reciprocals", 4 * plan.panels.position.length),
    rows: resources.table(plan.panels.rows),
  };
  for (const [name, table] of Object.entries(plan.tables)) bindings[name] = resources.table(table);
  const form = await loadSteps(resources, plan.loads, bindings);
  form.push(...(await updateSteps(resources, plan.forming[0], bindings)));
  const decompose: Step[] = [];
  for (let level = 0; level + 1 < plan.panels.levelStarts.length; level++) {
    decompose.push(...(await updateSteps(resources, plan.updates[level], bindings)));
    decompose.push(...(await levelSteps(resources, plan, level, bindings)));
    if (budget.due()) await budget.pause();
  }
  decompose.push(
    ...(await rowSteps(resources, plan, "invert", 0, plan.tables.panelRows.length / 2, bindings)),
  );
  return { values, form, decompose, sweeps: await sweepSteps(resources, plan, bindings) };
}

async function loadSteps(resources: Resources, loads: Uint32Array, bindings: Bindings): Promise<Step[]> {
  const kernel = await resources.kernel("update", "load");
  const capacity = 4 * Math.floor(resources.tuning.bindingBytes / 16);
  const steps: Step[] = [];
  for (let first = 0; first < loads.length; first += capacity) {
    const part = loads.subarray(first, first + capacity);
    const targets = resources.table(part);
    const batches = planItems(0, part.length / 4, { length: () => 2 }, resources.tuning);
    steps.push(...resources.steps(kernel, { ...bindings, targets, terms: targets }, batches));
  }
  return steps;
}

async function updateSteps(
  resources: Resources,
  stage: Stage | undefined,
  shared: Bindings,
): Promise<Step[]> {
  const steps: Step[] = [];
  for (const list of stage?.tiles ?? []) {
    const kernel = await resources.kernel("update", "updateTiles");
    const targets = resources.table(list.targets.view());
    const bindings = { ...shared, plan: targets, targets, terms: resources.table(list.terms.view()) };
    steps.push(resources.step(kernel, bindings, list.targets.length / 6, list.cost));
  }
  for (const list of stage?.entries ?? []) {
    const kernel = await resources.kernel("update", "updateEntries");
    // The last target's terms end where those of one more would start.
    list.targets.push(list.terms.length);
    const lists = {
      targets: resources.table(list.targets.view()),
      terms: resources.table(list.terms.view()),
    };
    const lengths = list.lengths.view();
    const batches = planItems(0, lengths.length, { length: (k) => lengths[k] }, resources.tuning);
    steps.push(...resources.steps(kernel, { ...shared, ...lists }, batches));
  }
  return steps;
}

async function levelSteps(
  resources: Resources,
  plan: FactorPlan,
  level: number,
  bindings: Bindings,
): Promise<Step[]> {
  const { panels, belowStarts } = plan;
  const [first, end] = panels.levelStarts.subarray(level, level + 2);
  const width = (p: number): number => widthOf(panels, p);
  const blocks = { length: (p: number) => Math.ceil(width(p) ** 3 / 6), maxLanes: width };
  const batches = planItems(first, end, blocks, resources.tuning);
  // A level's panels are sorted by width.
  for (const batch of batches) batch.plan[0] = width(end - 1);
  return [
    ...resources.steps(await resources.kernel("panel", "factorBlocks"), bindings, batches),
    ...(await rowSteps(resources, plan, "solveBelow", belowStarts[first], belowStarts[end], bindings)),
  ];
}

/** A triangular solve for each of the `panelRows` from `first` up to `end`. */
async function rowSteps(
  resources: Resources,
  { panels, tables }: FactorPlan,
  entry: string,
  first: number,
  end: number,
  bindings: Bindings,
): Promise<Step[]> {
  const length = (k: number): number => ((widthOf(panels, tables.panelRows[2 * k]) + 1) ** 2) >> 1;
  const batches = planItems(first, end, { length, maxLanes: oneLane }, resources.tuning);
  return resources.steps(await resources.kernel("panel", entry), bindings, batches);
}

async function sweepSteps(resources: Resources, plan: FactorPlan, bindings: Bindings): Promise<Step[]> {
  const { tuning } = resources;
  const { levelStarts, firstColumn, panelOf, height } = plan.panels;
  const { columns, segments } = plan.tables;
  const levels = Array.from(levelStarts.subarray(1), (end, level): [number, number] => [
    firstColumn[levelStarts[level]],
    firstColumn[end],
  ]);
  const rowsOfL = {
    length(i: number): number {
      let length = 0;
      for (let at = columns[2 * i + 1]; at < columns[2 * i + 3]; at++) {
        length += widthOf(plan.panels, segments[2 * at]) + 1;
      }
      return length;
    },
    maxLanes: (i: number) => columns[2 * i + 3] - columns[2 * i + 1],
  };
  const blockRows = { length: (i: number) => i - firstColumn[panelOf[i]] + 1, maxLanes: oneLane };
  const sweeps = {
    forward: planLevels(levels.slice(1), rowsOfL, tuning),
    middle: planItems(0, panelOf.length, blockRows, tuning),
    backward: planLevels(levels.reverse(), { length: (i) => height[panelOf[i]] }, tuning),
  };
  const steps: Step[] = [];
  for (const [entry, batches] of Object.entries(sweeps)) {
    steps.push(...resources.steps(await resources.kernel("sweep", entry), bindings, batches));
  }
  return steps;
}

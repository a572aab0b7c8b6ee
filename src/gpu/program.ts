/** The buffers and dispatches of one system, built once and run at every interior-point iteration. */
import type { Budget } from "../budget.js";
import { Control, SIDES } from "./control.js";
import type { FactorPlan } from "./factor-plan.js";
import { createFactor, type Factor } from "./factor.js";
import { GROUP } from "./jobs.js";
import { GpuMatrix } from "./matrix.js";
import type { Operator } from "./operator.js";
import type { Resources, Step } from "./resources.js";
import { SCALE_BYTES } from "./scaling.js";

export interface Program {
  readonly control: Control;
  /** The buffers of the same names in shaders/krylov.wgsl. */
  readonly buffers: Record<"scales" | "operand" | "image" | "average" | "swept", GPUBuffer>;
  /** Applies new scales to the matrix. */
  readonly rescale: readonly Step[];
  /** q = K p */
  readonly product: readonly Step[];
  readonly factor: Factor | undefined;
  /** From a right-hand side to the first direction; then one whole iteration. */
  readonly begin: readonly Step[];
  readonly iteration: readonly Step[];
}

/** The bits of `STAGES` in shaders/krylov.wgsl. */
export const STAGE = { alpha: 1, advance: 2, judge: 4, measure: 8, beta: 16, redirect: 32 };
const VECTOR_STAGES = STAGE.advance | STAGE.measure | STAGE.redirect;
/** One workgroup adds up the partial sums of all the others. */
const MAX_VECTOR_GROUPS = 1024;
/** The cost of one entry in a vector stage. */
const VECTOR_COST = 12;

/** The bytes of the largest vector buffer. These, unlike the matrix, are not split. */
export function largestVectorBinding(size: number, numCols: number): number {
  return Math.max(SCALE_BYTES * (size + numCols), 16 * SIDES * size);
}

/** The stages of each dispatch, before and after the factor's sweeps. */
function fuseStages(
  oneGroup: boolean,
  diagonal: boolean,
): { step: number[]; turn: number[]; start: number[] } {
  const { alpha, advance, judge, measure, beta, redirect } = STAGE;
  const start = oneGroup ? [measure | beta | redirect] : [measure, beta, redirect];
  if (oneGroup) return { step: [alpha | advance | judge], turn: start, start };
  if (diagonal) return { step: [alpha, advance | measure, judge | beta], turn: [redirect], start };
  return { step: [alpha, advance, judge], turn: start, start };
}

export async function createProgram(
  resources: Resources,
  operator: Operator,
  plan: FactorPlan | undefined,
  budget: Budget,
): Promise<Program> {
  const { numCols: size, numRows: extended } = operator.rows;
  const { chainSteps, groupSteps } = resources.tuning;
  const columns = new GpuMatrix(resources, operator.columns, size);
  if (budget.due()) await budget.pause();
  const rows = new GpuMatrix(resources, operator.rows, 0);
  const groups =
    size <= GROUP * chainSteps
      ? 1
      : Math.min(MAX_VECTOR_GROUPS, Math.ceil((4 * size) / (GROUP * groupSteps)));
  const control = new Control(resources);
  const buffers = {
    sizes: resources.filled("sizes", Uint32Array.of(size, extended, rows.groups, groups)),
    control: control.buffer,
    scales: resources.buffer("scales", SCALE_BYTES * extended),
    operand: resources.buffer("operand", 8 * SIDES * extended),
    image: resources.buffer("image", 8 * SIDES * size),
    iterate: resources.buffer("iterate", 16 * SIDES * size),
    average: resources.buffer("average", 16 * SIDES * size),
    swept: resources.buffer("swept", 8 * SIDES * size),
    partials: resources.buffer("partials", 16 * SIDES * (rows.groups + 2 * groups)),
  };
  const [scale, multiplyColumns, multiplyRows] = await Promise.all(
    ["rescale", "multiplyColumns", "multiplyRows"].map((entry) => resources.kernel("product", entry)),
  );
  const rescale = [...columns.steps(scale, buffers), ...rows.steps(scale, buffers)];
  const product = [...columns.steps(multiplyColumns, buffers), ...rows.steps(multiplyRows, buffers)];
  const factor = plan && (await createFactor(resources, plan, buffers, budget));

  const DIAGONAL = factor ? 0 : 1;
  const stageStep = async (STAGES: number): Promise<Step> => {
    const kernel = await resources.kernel("krylov", "iterateStages", { DIAGONAL, STAGES });
    const wide = (STAGES & VECTOR_STAGES) !== 0;
    return resources.step(kernel, buffers, wide ? groups : 1, wide ? VECTOR_COST * size : groups);
  };
  const stages = fuseStages(groups === 1, !factor);
  const [step, turn, start] = await Promise.all(
    [stages.step, stages.turn, stages.start].map((list) => Promise.all(list.map(stageStep))),
  );
  const reset = resources.step(
    await resources.kernel("krylov", "begin", { DIAGONAL }),
    buffers,
    groups,
    size,
  );
  const sweeps = factor?.sweeps ?? [];
  const begin = [reset, ...sweeps, ...start];
  return {
    control,
    buffers,
    rescale,
    product,
    factor,
    begin,
    iteration: [...product, ...step, ...sweeps, ...turn],
  };
}

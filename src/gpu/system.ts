/**
 * System (3) on the GPU. `setWeights` queues the factorisation and reads nothing back. `solve` queues as many
 * iterations as the last solves needed, and learns in one read-back the answer and whether the factor held.
 */
import { DikinError } from "../errors.js";
import type { Csc } from "../sparse/csc.js";
import { maxAbs } from "../sparse/vector.js";
import type { SystemPlan } from "../system/shape.js";
import type { SystemBackend, SystemTask, Work } from "../system/types.js";
import { type Report, SIDES, type Start } from "./control.js";
import { largestFactorBinding, planFactor } from "./factor-plan.js";
import { createHessianProduct, type HessianProduct } from "./hessian.js";
import { permuteOperator } from "./operator.js";
import { layOutPanels } from "./panels.js";
import { createProgram, largestVectorBinding, type Program } from "./program.js";
import { Queue } from "./queue.js";
import { gpuError, type Resources } from "./resources.js";
import { SCALE_BYTES, Scaling } from "./scaling.js";
import { exponentToUnit, powerOfTwo, putDouble } from "./words.js";

/** The first shift of the unit diagonal, a few roundings of f32. It grows fourfold until the matrix factors. */
const LEAST_SHIFT = 2e-7;
/** A matrix that this shift does not make definite was not computed correctly. */
const GREATEST_SHIFT = 16;
/** After this many factors in a row have held, the next tries a smaller shift. */
const SHIFT_MEMORY = 3;
/**
 * With a border, a pivot d puts entries of 1 / d on the other side, and so errors of shift / d. Pivots are
 * raised to this times √shift, which balances that error against their own. Small Maros-Meszaros QPs take
 * about as many iterations anywhere from 0.002 to 0.25.
 */
const PIVOT_FLOOR = 0.03;
/** One run of double-float iterations gains no more than this; the host refines in f64. */
const LEAST_TOLERANCE = 1e-13;
/** A right-hand side is scaled to this power of two, so that squares of small residuals stay normal. */
const HEADROOM = 16;
/** Iterations without progress that count as a stall, with a factor and without. */
const PATIENCE = { factor: 100, diagonal: 2000 };
/** A factor that needs more than this has faded: the host gets the iterate, and may hand over. */
const MAX_FACTOR_ITERATIONS = 2000;

/**
 * Iterations to queue before the next read-back. A short solve gets enough to end in one batch. In a long one
 * a read-back is cheap beside the iterations that a large batch would waste.
 */
function batchSize(queued: number, expected: number): number {
  const generous = queued === 0 ? 1.5 * expected + 1 : queued + 4;
  return Math.ceil(Math.min(generous, 32 + 0.5 * (queued || expected)));
}

const mebibytes = (bytes: number): string => `${(bytes / 2 ** 20).toPrecision(4)} MiB`;

/** Refuses a model whose vectors pass the limit of a binding, before anything is allocated. */
export function checkFits({ shape }: SystemPlan, hessian: Csc | undefined, limit: number): void {
  const { size, g } = shape;
  const bytes = Math.max(largestVectorBinding(size, g.numCols), 2 * SCALE_BYTES * (hessian?.numCols ?? 0));
  if (bytes <= limit) return;
  throw new DikinError(
    "too-large",
    `The model is too large for this GPU: ${shape.numRows} rows and ${g.numCols + shape.border.length} ` +
      `columns need a buffer of ${mebibytes(bytes)}, and the device's limit is ${mebibytes(limit)}.`,
  );
}

export async function createSystem(
  resources: Resources,
  plan: SystemPlan,
  hessian: Csc | undefined,
  work: Work,
): Promise<GpuSystem> {
  const { shape, symbolic } = plan;
  const { tuning } = resources;
  const panels = symbolic && layOutPanels(symbolic);
  const position = panels?.position ?? new Int32Array(shape.size).map((_, i) => i);
  const operator = permuteOperator(shape, position);
  if (work.budget.due()) await work.budget.pause();
  const factorPlan = panels && (await planFactor(panels, operator, shape.numRows, tuning, work.budget));
  if (panels && !factorPlan) {
    const bytes = largestFactorBinding(panels, operator);
    const reason =
      bytes > tuning.bindingBytes
        ? `it needs a buffer of ${mebibytes(bytes)}, and the limit is ${mebibytes(tuning.bindingBytes)}`
        : "its update lists are too long";
    work.warnings.push(`The factor does not fit on the GPU (${reason}), so CG runs on the diagonal instead.`);
  }
  const program = await createProgram(resources, operator, factorPlan, work.budget);
  const system = new GpuSystem(resources, plan, program, position, hessian);
  if (!factorPlan) work.stats.preconditioner = "diagonal";
  await resources.check();
  system.queue.stats(work);
  return system;
}

export class GpuSystem implements SystemBackend {
  readonly queue: Queue;
  readonly program: Program;
  readonly scaling: Scaling;
  /** The GPU's place for each index of K. */
  readonly position: Int32Array;
  private readonly resources: Resources;
  private readonly plan: SystemPlan;
  private readonly hessian: Csc | undefined;
  private readonly packed: Float32Array;
  private hessianProduct: HessianProduct | undefined;
  private shift = LEAST_SHIFT;
  private factorsHeld = 0;
  /** The iterations that recent solves took. */
  private expected = 4;

  constructor(
    resources: Resources,
    plan: SystemPlan,
    program: Program,
    position: Int32Array,
    hessian: Csc | undefined,
  ) {
    this.resources = resources;
    this.plan = plan;
    this.program = program;
    this.position = position;
    this.hessian = hessian;
    this.queue = new Queue(resources);
    this.scaling = new Scaling(plan.shape, position);
    this.packed = new Float32Array(2 * plan.shape.size);
  }

  async setWeights(weights: Float64Array, diagonal: Float64Array, work: Work): Promise<void> {
    this.scaling.update(weights, diagonal);
    this.resources.write(this.program.buffers.scales, 0, this.scaling.records);
    await this.queue.run(this.program.rescale, work);
    if (++this.factorsHeld > SHIFT_MEMORY) {
      this.shift = Math.max(LEAST_SHIFT, this.shift / 4);
      this.factorsHeld = 0;
    }
    await this.factorize(work);
  }

  async solve(tasks: readonly SystemTask[], work: Work): Promise<void> {
    const open = tasks.filter(({ rhs, solution, tolerance }) => {
      const largest = maxAbs(rhs);
      solution.fill(Number.isFinite(largest) ? 0 : NaN);
      return Number.isFinite(largest) && largest > Math.max(tolerance, 0);
    });
    for (let first = 0; first < open.length; first += SIDES) {
      await this.solveTogether(open.slice(first, first + SIDES), work);
    }
  }

  async multiplyHessian(v: Float64Array, out: Float64Array, work: Work): Promise<void> {
    // Q may have fewer columns than v has entries: the rest of it is zero.
    out.fill(0);
    if (!this.hessian?.numCols) return;
    this.hessianProduct ??= await createHessianProduct(this.resources, this.queue, this.hessian);
    await this.hessianProduct(v.subarray(0, this.hessian.numCols), out, work);
  }

  dispose(): void {
    this.resources.dispose();
  }

  private async factorize(work: Work): Promise<void> {
    const { factor, control } = this.program;
    if (!factor) return void (work.stats.preconditioner = "diagonal");
    const bordered = this.plan.shape.border.length > 0;
    control.setShift(this.shift, bordered ? PIVOT_FLOOR * Math.sqrt(this.shift) : 0);
    this.queue.clear(factor.values, work);
    await this.queue.run([...factor.form, ...factor.decompose], work);
    work.stats.factorizations++;
    this.queue.stats(work).flops += this.plan.symbolic?.flops ?? 0;
  }

  private async solveTogether(tasks: readonly SystemTask[], work: Work): Promise<void> {
    for (;;) {
      const loaded = tasks.map((task, side) => this.load(task, side));
      this.program.control.start(loaded);
      const { broken, values } = await this.iterate(tasks.length, work);
      if (!broken)
        return tasks.forEach((task, side) => this.unload(values, side, loaded[side].scaledBy, task));
      this.shift *= 4;
      this.factorsHeld = 0;
      if (this.shift > GREATEST_SHIFT) throw gpuError("no shift of the diagonal gave a factor.");
      await this.factorize(work);
    }
  }

  /** Iterations past the stop do nothing, and cost far less than the read-back that would spare them. */
  private async iterate(sides: number, work: Work): Promise<Report> {
    const { control, begin, iteration, buffers, factor } = this.program;
    const { size, g, coupling } = this.plan.shape;
    const answers = { buffer: buffers.average, bytes: 8 * size * sides };
    await this.queue.run(begin, work, sides);
    let queued = 0;
    let report: Report;
    do {
      const more = batchSize(queued, this.expected);
      control.request();
      await this.queue.run(iteration, work, sides, more);
      report = await control.read(this.queue, answers, work);
      queued += more;
      const fresh = report.counts.every((count) => count >= 0 && count <= queued);
      if (!fresh || (report.running && Math.max(...report.counts) < queued)) {
        throw gpuError("it returned an impossible count of iterations.");
      }
    } while (report.running && !(factor && queued >= MAX_FACTOR_ITERATIONS));
    if (report.broken) return report;
    this.expected = Math.max(...report.counts, 0.8 * this.expected);
    const total = report.counts.reduce((sum, count) => sum + count);
    const entries =
      2 * g.starts[g.numCols] + coupling.starts[size] + (factor ? 2 * this.plan.symbolic!.nonzeros : 0);
    work.stats.cgIterations += total;
    this.queue.stats(work).flops += total * (2 * entries + 20 * size);
    return report;
  }

  /** Uploads the right-hand side, scaled like K and then by 2^scaledBy. */
  private load({ rhs, tolerance }: SystemTask, side: number): Start & { scaledBy: number } {
    const { exponents } = this.scaling;
    const { packed, position } = this;
    const largest = maxAbs(rhs);
    const unit = exponentToUnit(largest);
    let largestScaled = 0;
    let tau = 0;
    for (let i = 0; i < rhs.length; i++) {
      const relative = rhs[i] * powerOfTwo(unit);
      largestScaled = Math.max(largestScaled, Math.abs(relative) * powerOfTwo(exponents[i]));
      tau += relative * relative;
    }
    const lift = exponentToUnit(largestScaled) + HEADROOM;
    for (let i = 0; i < rhs.length; i++) {
      putDouble(packed, 2 * position[i], rhs[i] * powerOfTwo(unit) * powerOfTwo(exponents[i] + lift));
    }
    this.resources.write(this.program.buffers.image, side * packed.byteLength, packed);
    return {
      patience: this.program.factor ? PATIENCE.factor : PATIENCE.diagonal,
      tolerance: Math.max(tolerance * powerOfTwo(unit), LEAST_TOLERANCE),
      exponent: -lift,
      tau,
      scaledBy: unit + lift,
    };
  }

  private unload(values: Float32Array, side: number, scaledBy: number, { solution }: SystemTask): void {
    const { exponents } = this.scaling;
    for (let i = 0; i < solution.length; i++) {
      const at = 2 * (side * solution.length + this.position[i]);
      const value = values[at] + values[at + 1];
      if (!Number.isFinite(value)) throw gpuError("it returned numbers that are not finite.");
      solution[i] = value * powerOfTwo(exponents[i] - scaledBy);
    }
  }
}

/** The host's side of the dense routine. Problems pass through its memory a chunk at a time, so that memory stays small. */
import { Arena } from "../wasm/arena.js";
import { compiled } from "./dense/dense.generated.js";
import type { Routine } from "./dense/routine.js";
import { Verdict, type Chunk } from "./dense/types.js";
import { denseSeconds } from "../cost/batch.js";
import { copyNumbers, type Given, type Template } from "./template.js";

/** A chunk is the work between two looks at the clock. Even at the largest shape it needs under 1 MiB. */
const CHUNK_SECONDS = 2e-3;

/** The whole batch's answers. */
export type Answers = Pick<Chunk, "verdicts" | "objective" | "x" | "rowDuals">;

export function allocateAnswers(
  { shape }: Template,
  count: number,
  reals = (length: number): Float64Array => new Float64Array(length),
): Answers {
  return {
    verdicts: new Uint8Array(count),
    objective: reals(count),
    x: reals(count * shape.numCols),
    rowDuals: reals(count * shape.numRows),
  };
}

export class CpuBatch {
  readonly capacity: number;
  private readonly routine: Routine;
  private readonly chunk: Chunk;

  private constructor(
    private readonly template: Template,
    private readonly arena: Arena<typeof compiled.plain>,
  ) {
    const { shape, defaults } = template;
    const { numCols, numRows } = shape;
    const capacity = Math.min(template.count, Math.ceil(CHUNK_SECONDS / denseSeconds(numCols, numRows)));
    const numbers = defaults.reduce((sum, { length }) => sum + length, 0);
    const answers = allocateAnswers(template, capacity, (length) => arena.reals(length));
    const entries = {
      matrixEntries: arena.copy(shape.matrixEntries),
      hessianEntries: arena.copy(shape.hessianEntries),
    };
    this.capacity = capacity;
    this.routine = arena.run.createRoutine({ ...shape, ...entries });
    this.chunk = {
      ...answers,
      verdicts: arena.copy(answers.verdicts),
      numbers: arena.reals((1 + capacity) * numbers),
      starts: arena.copy(new Int32Array(defaults.length)),
      strides: arena.copy(new Int32Array(defaults.length)),
      claims: arena.reals(capacity * (1 + 2 * numCols + numRows)),
    };
    // Each field has its defaults, and then room for a chunk's numbers.
    let at = 0;
    for (const own of defaults) {
      this.chunk.numbers.set(own, at);
      at += (1 + capacity) * own.length;
    }
  }

  static async open(template: Template): Promise<CpuBatch> {
    return new CpuBatch(template, await Arena.open(compiled, 0));
  }

  /** To be filled before `check`. */
  get claims(): Float64Array {
    return this.chunk.claims;
  }

  hasConvexDefaults(): boolean {
    this.load([], 0, 0);
    return this.arena.run.inspect(this.routine, this.chunk) !== Verdict.NonConvex;
  }

  /** Solves `count` problems from `first` on. */
  solve(given: Given, first: number, count: number, answers: Answers): void {
    this.load(given, first, count);
    this.arena.run.solveChunk(this.routine, this.chunk, count);
    this.unload(first, count, answers);
  }

  /** Judges their claims, and with `retry` solves those that fail. Returns how many did. */
  check(given: Given, first: number, count: number, answers: Answers, retry: boolean): number {
    this.load(given, first, count);
    const failed = this.arena.run.checkChunk(this.routine, this.chunk, count, retry);
    this.unload(first, count, answers);
    return failed;
  }

  iterations(): number {
    return this.arena.run.countIterations(this.routine);
  }

  dispose(): void {
    this.arena.release();
  }

  private load(given: Given, first: number, count: number): void {
    const { numbers, starts, strides } = this.chunk;
    let at = 0;
    this.template.defaults.forEach(({ length }, f) => {
      const from = given[f];
      starts[f] = from ? at + length : at;
      strides[f] = from ? length : 0;
      if (from) copyNumbers(from, first * length, count * length, numbers, starts[f]);
      at += (1 + this.capacity) * length;
    });
  }

  private unload(first: number, count: number, answers: Answers): void {
    for (const field of ["verdicts", "objective", "x", "rowDuals"] as const) {
      const each = this.chunk[field].length / this.capacity;
      answers[field].set(this.chunk[field].subarray(0, count * each), first * each);
    }
  }
}

/** The named forms of `solve` and `createSolver`, on whichever thread the given functions work. */
import { DikinError } from "../errors.js";
import type { ModelChanges } from "../model/changes.js";
import type { PackedModel } from "../model/packed.js";
import type { Model } from "../model/types.js";
import { checkOptions, checkOverrides, type SolveOptions, type SolveOverrides } from "../options.js";
import type { Result } from "../result.js";
import { difference, withChanges } from "./changes.js";
import { member } from "./entries.js";
import { toNamedResult } from "./result.js";
import { forEachTerm, indexOf, toModel } from "./to-model.js";
import type { NamedChanges, NamedModel, NamedOptions, NamedResult, NamedSolver, Terms } from "./types.js";

interface Engine {
  solve(model: Model, options?: SolveOptions): Promise<Result>;
  createSolver(
    model: Model,
    options?: SolveOptions,
  ): { solve(changes: ModelChanges, options: SolveOverrides): Promise<Result>; dispose(): void };
}

export async function solveNamedOn<V extends string, C extends string>(
  engine: Omit<Engine, "createSolver">,
  named: NamedModel<V, C>,
  options?: NamedOptions<V>,
): Promise<NamedResult<V, C>> {
  const model = toModel(named);
  return toNamedResult(model, await engine.solve(model, byIndex(options, model)));
}

export function createNamedSolverOn<V extends string, C extends string>(
  engine: Omit<Engine, "solve">,
  named: NamedModel<V, C>,
  options?: NamedOptions<V>,
): NamedSolver<V, C> {
  let latest = toModel(named);
  const index = { columns: indexOf(latest.colNames), rows: indexOf(latest.rowNames) };
  const plain = byIndex(options, latest);
  const settings = checkOptions(plain);
  let solver = engine.createSolver(latest, plain);
  /** The last model that `solver` is known to hold. */
  let held = latest;
  let disposed = false;
  let queue: Promise<unknown> = Promise.resolve();

  async function solveAs(model: PackedModel, overrides: SolveOverrides): Promise<NamedResult<V, C>> {
    const changes = difference(held, model);
    if (!changes && !disposed) {
      solver.dispose();
      solver = engine.createSolver(model, plain);
      held = model;
    }
    const result = await solver.solve(changes ?? {}, overrides);
    held = model;
    return toNamedResult(model, result);
  }

  return {
    async solve(changes = {}, overrides = {}) {
      checkOverrides(settings, overrides);
      const model = (latest = withChanges(latest, index, changes as NamedChanges));
      const turn = queue.then(() => solveAs(model, overrides));
      queue = turn.catch(() => {});
      return turn;
    },
    dispose() {
      disposed = true;
      solver.dispose();
    },
  };
}

function byIndex(
  options: NamedOptions<never> | undefined,
  { colNames }: PackedModel,
): SolveOptions | undefined {
  return options?.start
    ? { ...options, start: startVector(options.start, colNames) }
    : (options as SolveOptions);
}

function startVector(start: Terms, names: string[]): Float64Array {
  const x = new Float64Array(names.length).fill(NaN);
  forEachTerm(start, "start", indexOf(names), (j, value) => (x[j] = value));
  const missing = x.findIndex(Number.isNaN);
  if (missing < 0) return x;
  throw new DikinError("invalid-option", `${member("start", names[missing])} is missing.`, {
    field: "start",
  });
}

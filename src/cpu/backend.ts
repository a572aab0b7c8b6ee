/** The CPU back end for system (3): a direct solver when the plan has a factor, else a matrix-free one. */
import { addProduct, type Csc } from "../sparse/csc.js";
import type { SystemPlan } from "../system/shape.js";
import type { SystemBackend, Work } from "../system/types.js";
import { Exhausted } from "../wasm/slab.js";
import { createDirectSolver, estimateBytes, type Solver } from "./direct.js";
import { createPlainEngine, Heap, type Engine } from "./heap.js";
import { IterativeSolver } from "./iterative.js";
import { acquireWasmEngine } from "./wasm.js";

/** `hessian` holds both triangles of Q. The engine is WebAssembly wherever that runs, unless one is given. */
export async function createCpuBackend(
  plan: SystemPlan,
  hessian: Csc | undefined,
  work: Work,
  engine?: Engine,
): Promise<SystemBackend & Solver> {
  const solver = await createSolver(plan, work, engine);
  return {
    setWeights: (weights, diagonal, call) => solver.setWeights(weights, diagonal, call),
    solve: (tasks, call) => solver.solve(tasks, call),
    async multiplyHessian(v, out) {
      out.fill(0);
      if (hessian) addProduct(hessian, v, 1, out);
    },
    firstReplacedPivot: () => solver.firstReplacedPivot(),
    dispose: () => solver.dispose(),
  };
}

/** A heap that outgrows its part of a shared memory starts again `alone`. */
async function createSolver(plan: SystemPlan, work: Work, engine?: Engine, alone = false): Promise<Solver> {
  const { shape, symbolic } = plan;
  if (!symbolic) return new IterativeSolver(shape);
  const heap = new Heap(
    engine ?? (await acquireWasmEngine(estimateBytes(shape, symbolic), alone)) ?? createPlainEngine(),
  );
  try {
    return await createDirectSolver(heap, shape, symbolic, work.budget);
  } catch (error) {
    heap.release();
    if (error instanceof Exhausted) return createSolver(plan, work, undefined, true);
    throw error;
  }
}

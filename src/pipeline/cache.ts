import { layOut, type Layout } from "../method/standard-form.js";
import { Trail } from "../method/trail.js";
import type { Problem } from "../model/problem.js";
import { History } from "./sifting/history.js";
import type { Csc } from "../sparse/csc.js";
import { Systems } from "./backend/systems.js";
import { KeptBasis } from "./vertex/kept.js";

/** What attempts on the same matrices share: scaling, ordering, the back end with its buffers, a warm start. */
export class Cache {
  private held: { matrix: Csc; layout: Layout; systems: Systems } | undefined;
  /** Kept only where another solve may follow. */
  readonly trail: Trail | undefined;
  readonly history = new History();
  readonly basis = new KeptBasis();
  /** The last Q to pass the test of convexity, and the warnings that it drew. */
  convex: { readonly hessian: Csc; readonly warnings: readonly string[] } | undefined;

  constructor(reusable = false) {
    this.trail = reusable ? new Trail() : undefined;
  }

  /** The layout of this problem. The one held before is kept if it still fits, and freed if not. */
  layOut(problem: Problem): Layout {
    const { matrix } = problem;
    const layout = layOut(problem, this.held?.matrix === matrix ? this.held.layout : undefined);
    if (layout !== this.held?.layout) {
      this.dropLayout();
      this.held = { matrix, layout, systems: new Systems(layout.a, layout.q) };
    }
    return layout;
  }

  get systems(): Systems {
    if (!this.held) throw new Error("A cache has no systems before a problem is laid out.");
    return this.held.systems;
  }

  dispose(): void {
    this.dropLayout();
    this.basis.dispose();
  }

  private dropLayout(): void {
    this.held?.systems.dispose();
    this.held = undefined;
    this.trail?.clear();
  }
}

/**
 * A Newton direction of the primal-dual rule. For a wanted change t of the products s ∘ z, and a share η of
 * the residuals of `point.ts` to remove:
 *
 *     ds = σ dx + η bound                        dz = (t - z ds) / s
 *     f  = η dual - Σ σ (t - η z bound) / s      g  = η row
 */
import { at } from "../cpu/arena.js";
import { Reach } from "../cpu/ldl/pass-records.js";
import { addressesOf, allocatePoint, type Iterate, type Point } from "./point.js";

export interface Steps {
  readonly primal: number;
  readonly dual: number;
}

export class Direction implements Steps {
  readonly change: Point;
  /** The address of its `Vectors` record. */
  readonly vectors: number;
  /** How far each side can go, up to 1, and the bound that stops it, or -1. */
  primal = 1;
  dual = 1;
  private primalBlock = -1;
  private dualBlock = -1;
  private readonly iterate: Iterate;

  constructor(iterate: Iterate) {
    this.iterate = iterate;
    this.change = allocatePoint(iterate.form, iterate.arena);
    this.vectors = iterate.arena.record(addressesOf(this.change));
  }

  /** Fills in ds, dz and the longest steps, from dx. */
  complete(target: Float64Array, share: number): void {
    const { arena, state, out } = this.iterate;
    arena.routines.completeDirection(state, at(target), share, this.vectors);
    this.primal = out[Reach.Primal];
    this.dual = out[Reach.Dual];
    this.primalBlock = out[Reach.PrimalBlock];
    this.dualBlock = out[Reach.DualBlock];
  }

  /** The mean of s ∘ z after the longest steps. */
  muAtBoundary(): number {
    const { arena, state, form } = this.iterate;
    const sum = arena.routines.productsAfter(state, this.vectors, this.primal, this.dual);
    return Math.max(0, sum / Math.max(1, form.bounds.count));
  }

  /** Mehrotra's rule: stop short of the boundary, where the blocking product would be a share of the mean. */
  safeSteps(): Steps {
    const product = 0.05 * this.muAtBoundary();
    const shorten = (longest: number, own: number, change: number, partner: number): number => {
      const step = partner > 0 ? (product / partner - own) / change : 0;
      return Math.min(Math.max(step, 0.9 * longest), 0.99995 * longest);
    };
    const { s, z } = this.iterate.point;
    const { s: ds, z: dz } = this.change;
    const { primal, dual, primalBlock: p, dualBlock: q } = this;
    return {
      primal: p < 0 ? 1 : shorten(primal, s[p], ds[p], z[p] + dual * dz[p]),
      dual: q < 0 ? 1 : shorten(dual, z[q], dz[q], s[q] + primal * ds[q]),
    };
  }

  /** Moves the point, and leaves the rest of the iterate to its `update`. */
  take({ primal, dual }: Steps): void {
    const { arena, point } = this.iterate;
    const add = (part: keyof Point, step: number): void =>
      arena.routines.addMultiple(point[part].length, at(this.change[part]), step, at(point[part]));
    add("x", primal);
    add("s", primal);
    add("y", dual);
    add("z", dual);
  }
}

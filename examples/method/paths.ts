/** The solver's iterates on the polytope, for each step rule. */
import { solve, type Method, type Status } from "dikin";
import type { ColorName } from "../shared/theme.js";
import { dikinAxes, maximizing, type Vector } from "./polytope.js";

export const RULES: Record<Method, { title: string; color: ColorName; text: string }> = {
  dikin: {
    title: "Dikin",
    color: "blue",
    text: "The rule of the 1967 paper. Each step ends on the surface of the ellipsoid, so it is safe and short.",
  },
  "long-step": {
    title: "Long step",
    color: "orange",
    text: "The same direction, followed most of the way to the face that it meets, often far beyond the ellipsoid.",
  },
  "primal-dual": {
    title: "Primal-dual",
    color: "green",
    text: "The default. It reshapes the ellipsoid with the dual variables and corrects each step towards the centre. ",
  },
};

export const METHODS = Object.keys(RULES) as Method[];

export interface Iterate {
  x: Vector;
  /** Of its Dikin ellipsoid, which only a point strictly inside has. */
  axes: Vector[] | undefined;
}

export interface Path {
  status: Status;
  iterates: Iterate[];
}

/** Strictly inside, and off centre so that the paths bend. */
const START = [1.1, 1.6, 0.9];

export async function tracePath(objective: Vector, method: Method): Promise<Path> {
  const iterates: Iterate[] = [];
  const { status } = await solve(maximizing(objective), {
    method,
    start: START,
    presolve: false,
    backend: "cpu",
    // Closer than this, no zoom tells one iterate from the next.
    tolerance: 1e-6,
    onIteration(iteration) {
      const { x } = iteration.snapshot();
      iterates[iteration.iteration] = { x, axes: dikinAxes(x) };
    },
  });
  return { status, iterates };
}

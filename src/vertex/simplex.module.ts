/** The simplex method's WebAssembly module. It never pauses: the host asks for one slice of work after another. */
import type { Int, Real } from "../portable.js";
import type { Csc } from "../sparse/csc.js";
import type { Port } from "./port.js";
import { Simplex } from "./simplex.js";

export { createPort } from "./port.js";

export function create(matrix: Csc, port: Port): Simplex {
  return new Simplex(matrix, port);
}

export function begin(simplex: Simplex, task: Int, tolerance: Real): void {
  simplex.begin(task, tolerance);
}

export function advance(simplex: Simplex, work: Real): Int {
  return simplex.advance(work);
}

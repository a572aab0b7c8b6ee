/**
 * A truncated octahedron as a linear program, and the Dikin ellipsoid of a point inside it.
 *
 * With faces gᵢᵀx ≤ hᵢ and slacks sᵢ = hᵢ - gᵢᵀx, the ellipsoid holds the moves d with ‖Bd‖ ≤ 1, where
 * row i of B is gᵢ/sᵢ. Three of the faces are x ≥ 0, so with its slacks this is the paper's standard form.
 */
import type { Model } from "dikin";
import { vec3d } from "wgpu-matrix";

export type Vector = Float64Array;

export interface Face {
  normal: Vector;
  bound: number;
  /** In order around the face. */
  corners: Vector[];
}

export const CENTRE: Vector = vec3d.create(2, 2, 2);

/** The distance from the centre to every vertex. */
export const RADIUS = Math.sqrt(5);

const range = [-2, -1, 0, 1, 2];
const GRID = range.flatMap((x) => range.flatMap((y) => range.map((z) => vec3d.create(x, y, z))));
const gridPoints = (lengthSq: number): Vector[] => GRID.filter((point) => vec3d.lengthSq(point) === lengthSq);

/** The permutations of (0, ±1, ±2), about the centre. */
const VERTICES = gridPoints(5).map((offset) => vec3d.add(CENTRE, offset));

function faceAlong(normal: Vector): Face {
  const bound = Math.max(...VERTICES.map((vertex) => vec3d.dot(normal, vertex)));
  const corners = VERTICES.filter((vertex) => vec3d.dot(normal, vertex) === bound);
  const across = vec3d.cross(normal, vec3d.subtract(corners[0], CENTRE));
  const along = vec3d.cross(across, vec3d.normalize(normal));
  const angle = (corner: Vector): number => {
    const offset = vec3d.subtract(corner, CENTRE);
    return Math.atan2(vec3d.dot(offset, across), vec3d.dot(offset, along));
  };
  return { normal, bound, corners: corners.sort((a, b) => angle(a) - angle(b)) };
}

/** Six squares and eight hexagons. */
export const FACES: Face[] = [...gridPoints(1), ...gridPoints(3)].map(faceAlong);

export const slack = ({ normal, bound }: Face, x: Vector): number => bound - vec3d.dot(normal, x);

export function maximizing(objective: Vector): Model {
  const isSignBound = ({ normal }: Face): boolean => vec3d.lengthSq(normal) === 1 && normal.includes(-1);
  const rows = FACES.filter((face) => !isSignBound(face));
  return {
    numCols: 3,
    numRows: rows.length,
    sense: "maximize",
    colCost: objective,
    colLower: [0, 0, 0],
    colUpper: [Infinity, Infinity, Infinity],
    rowLower: rows.map(() => -Infinity),
    rowUpper: rows.map(({ bound }) => bound),
    matrix: {
      format: "csr",
      starts: Array.from({ length: rows.length + 1 }, (_, row) => 3 * row),
      indices: rows.flatMap(() => [0, 1, 2]),
      values: rows.flatMap(({ normal }) => [...normal]),
    },
  };
}

/** Jacobi's method converges quadratically: three vectors reach f64's precision in about five sweeps. */
const SWEEPS = 8;

/**
 * The ellipsoid's three semi-axes, or undefined unless x is strictly inside. A frame is rotated until its
 * images under B are orthogonal. That never forms BᵀB, which is singular in f64 close to a face.
 */
export function dikinAxes(x: Vector): Vector[] | undefined {
  if (!FACES.every((face) => slack(face, x) > 0)) return undefined;
  const rows = FACES.map((face) => vec3d.divScalar(face.normal, slack(face, x)));
  const product = (u: Vector, v: Vector): number =>
    rows.reduce((sum, row) => sum + vec3d.dot(row, u) * vec3d.dot(row, v), 0);
  const frame = [vec3d.create(1, 0, 0), vec3d.create(0, 1, 0), vec3d.create(0, 0, 1)];
  for (let turn = 0; turn < 3 * SWEEPS; turn++) {
    const [i, j] = [turn % 3, (turn + 1) % 3];
    const [u, v] = [frame[i], frame[j]];
    const coupling = product(u, v);
    if (coupling === 0) continue;
    const angle = Math.atan((2 * coupling) / (product(u, u) - product(v, v))) / 2;
    frame[i] = vec3d.addScaled(vec3d.scale(u, Math.cos(angle)), v, Math.sin(angle));
    frame[j] = vec3d.addScaled(vec3d.scale(v, Math.cos(angle)), u, -Math.sin(angle));
  }
  return frame.map((axis) => vec3d.divScalar(axis, Math.sqrt(product(axis, axis))));
}

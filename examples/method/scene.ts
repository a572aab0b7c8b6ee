/** The picture, from back to front. The polytope is convex, so its far faces lie behind all that it holds. */
import type { Method } from "dikin";
import { vec3d } from "wgpu-matrix";
import { dot, line, type Color, type Point, type Shape } from "../shared/shapes.js";
import { color } from "../shared/theme.js";
import type { View } from "./camera.js";
import { METHODS, RULES, type Iterate, type Path } from "./paths.js";
import { FACES, type Face, type Vector } from "./polytope.js";

export interface Scene {
  objective: Vector;
  paths: Record<Method, Path>;
  method: Method;
  step: number;
}

const RING_SEGMENTS = 48;

/** Its radius in pixels. */
const COMPASS = 28;

/** In pixels. It keeps the factor of a flat ellipsoid invertible. */
const THINNEST = 0.01;

function polyline(view: View, points: Vector[], width: number, ink: Color): Shape[] {
  return points.slice(1).map((point, k) => line(view.point(points[k]), view.point(point), width, ink));
}

function outline(view: View, { corners }: Face, width: number, ink: Color): Shape[] {
  return polyline(view, [...corners, corners[0]], width, ink);
}

function wall(view: View, { normal, corners }: Face): Shape[] {
  const [right, down] = vec3d.normalize(view.direction(normal));
  const ink = color("muted", 0.09 - 0.04 * right - 0.04 * down);
  const points = corners.map((corner) => view.point(corner));
  return points
    .slice(2)
    .map((point, k) => ({ kind: "triangle", corners: [points[0], points[k + 1], point], color: ink }));
}

/** With the semi-axes in view as the columns of M, the painter's L is the Cholesky factor of MMᵀ. */
function ellipsoid(view: View, { x, axes }: Iterate, ink: Color): Shape[] {
  if (!axes) return [];
  const columns = axes.map((axis) => view.direction(axis));
  const gram = (i: number, j: number): number => columns.reduce((sum, axis) => sum + axis[i] * axis[j], 0);
  const root = (square: number): number => Math.sqrt(Math.max(THINNEST ** 2, square));
  const xx = root(gram(0, 0));
  const [yx, zx] = [gram(1, 0) / xx, gram(2, 0) / xx];
  const yy = root(gram(1, 1) - yx ** 2);
  const zy = (gram(2, 1) - zx * yx) / yy;
  const zz = root(gram(2, 2) - zx ** 2 - zy ** 2);
  return [{ kind: "ellipsoid", centre: view.point(x), factor: [xx, yx, yy, zx, zy, zz], color: ink }];
}

/** The three principal sections, which show how the ellipsoid lies in depth. */
function rings(view: View, { x, axes = [] }: Iterate, ink: Color): Shape[] {
  return axes.flatMap((axis, k) => {
    const points = Array.from({ length: RING_SEGMENTS + 1 }, (_, segment) => {
      const angle = (2 * Math.PI * segment) / RING_SEGMENTS;
      return vec3d.addScaled(vec3d.addScaled(x, axis, Math.cos(angle)), axes[(k + 1) % 3], Math.sin(angle));
    });
    return polyline(view, points, 0.8, ink);
  });
}

function trail(view: View, iterates: Iterate[], width: number, ink: Color): Shape[] {
  const points = iterates.map(({ x }) => x);
  return [...polyline(view, points, width, ink), ...points.map((x) => dot(view.point(x), 3 * width, ink))];
}

/** The objective's direction, in the top left corner. It shortens as it turns towards the viewer. */
function compass(view: View, objective: Vector): Shape[] {
  const ink = color("text");
  const [right, down] = vec3d.normalize(view.direction(objective));
  const [tail, tip] = [-0.8, 0.8].map((reach): Point => [
    COMPASS * (1 + reach * right),
    COMPASS * (1 + reach * down),
  ]);
  const back = Math.atan2(-down, -right);
  const barbs = [back - 0.45, back + 0.45].map((angle) =>
    line(tip, [tip[0] + 10 * Math.cos(angle), tip[1] + 10 * Math.sin(angle)], 2, ink),
  );
  return [dot([COMPASS, COMPASS], 2 * COMPASS, color("line")), line(tail, tip, 2, ink), ...barbs];
}

export function drawScene(view: View, { objective, paths, method, step }: Scene): Shape[] {
  const far = FACES.filter(({ normal }) => view.direction(normal)[2] < 0);
  const near = FACES.filter((face) => !far.includes(face));
  const ink = (opacity: number, rule = method): Color => color(RULES[rule].color, opacity);
  const taken = paths[method].iterates.slice(0, step + 1);
  const current = taken[step];
  const [faint, strong, ghost] = [color("muted", 0.16), color("muted"), ink(0.07)];
  return [
    ...far.flatMap((face) => [...wall(view, face), ...outline(view, face, 1, faint)]),
    ...taken.slice(0, -1).flatMap((iterate) => ellipsoid(view, iterate, ghost)),
    ...ellipsoid(view, current, ink(0.3)),
    ...rings(view, current, ink(0.55)),
    ...METHODS.flatMap((rule) => trail(view, paths[rule].iterates, 1.3, ink(0.6, rule))),
    ...trail(view, taken, 2.5, ink(1)),
    dot(view.point(current.x), 14, color("surface")),
    dot(view.point(current.x), 10, ink(1)),
    ...near.flatMap((face) => outline(view, face, 1, strong)),
    ...compass(view, objective),
  ];
}

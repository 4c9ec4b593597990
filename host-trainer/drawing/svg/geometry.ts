import type { Point } from "../../../shared/corner-map.js";

/** As in SVG's `matrix(a b c d e f)`: x goes to a·x + c·y + e, and y to b·x + d·y + f. */
export type Matrix = readonly [number, number, number, number, number, number];

export const IDENTITY: Matrix = [1, 0, 0, 1, 0, 0];
export const translation = (x: number, y: number): Matrix => [1, 0, 0, 1, x, y];

export function rotation(radians: number): Matrix {
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  return [cos, sin, -sin, cos, 0, 0];
}

export const apply = (m: Matrix, [x, y]: Point): Point => [
  m[0] * x + m[2] * y + m[4],
  m[1] * x + m[3] * y + m[5],
];

/** The matrix that applies `inner`, and then `outer`. */
export function compose(outer: Matrix, inner: Matrix): Matrix {
  const [a, b, c, d] = outer;
  return [
    a * inner[0] + c * inner[1],
    b * inner[0] + d * inner[1],
    a * inner[2] + c * inner[3],
    b * inner[2] + d * inner[3],
    ...apply(outer, [inner[4], inner[5]]),
  ];
}

/** `matrix`, applied with its origin at a point. */
export const about = (matrix: Matrix, [x, y]: Point): Matrix =>
  compose(compose(translation(x, y), matrix), translation(-x, -y));

/** An upright rectangle, with y downward. */
export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export const EVERYWHERE: Box = { left: -Infinity, top: -Infinity, right: Infinity, bottom: Infinity };

export function boxAround(points: Iterable<Point>): Box {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const [x, y] of points) {
    box.left = Math.min(box.left, x);
    box.top = Math.min(box.top, y);
    box.right = Math.max(box.right, x);
    box.bottom = Math.max(box.bottom, y);
  }
  return box;
}

export const sizeOf = (box: Box): number => Math.max(box.right - box.left, box.bottom - box.top);

export const overlap = (a: Box, b: Box): Box => ({
  left: Math.max(a.left, b.left),
  top: Math.max(a.top, b.top),
  right: Math.min(a.right, b.right),
  bottom: Math.min(a.bottom, b.bottom),
});

/** Whether `inner` sticks out of `outer` by no more than `slack`. */
export const holds = (outer: Box, inner: Box, slack: number): boolean =>
  inner.left >= outer.left - slack &&
  inner.top >= outer.top - slack &&
  inner.right <= outer.right + slack &&
  inner.bottom <= outer.bottom + slack;

/** Whether any part of the line through `points` is within `slack` of the box. */
export function touches(box: Box, points: Point[], slack: number): boolean {
  if (box.left > box.right || box.top > box.bottom) return false;
  const sides = [
    [box.left - slack, box.right + slack],
    [box.top - slack, box.bottom + slack],
  ];
  return points.slice(1).some((to, index) => {
    const from = points[index];
    // The stretch of this piece, from 0 to 1, that lies between both pairs of sides.
    let [enters, leaves] = [0, 1];
    for (const [axis, [low, high]] of sides.entries()) {
      const run = to[axis] - from[axis];
      if (run === 0 && (from[axis] < low || from[axis] > high)) return false;
      if (run === 0) continue;
      const [one, other] = [(low - from[axis]) / run, (high - from[axis]) / run];
      enters = Math.max(enters, Math.min(one, other));
      leaves = Math.min(leaves, Math.max(one, other));
    }
    return enters <= leaves;
  });
}

/** Whether the polygon is an upright rectangle, apart from slightly rounded corners. */
export function fillsItsBox(points: Point[]): boolean {
  const { left, top, right, bottom } = boxAround(points);
  let twiceArea = 0;
  for (const [index, [x, y]] of points.entries()) {
    const [nextX, nextY] = points[(index + 1) % points.length];
    twiceArea += (x - left) * (nextY - top) - (nextX - left) * (y - top);
  }
  return Math.abs(twiceArea) / 2 > 0.99 * (right - left) * (bottom - top);
}

/** Whether all the points lie on one straight line, so that filling them shows nothing. */
export function areInLine(points: Point[]): boolean {
  const [x0, y0] = points[0];
  const reach = ([x, y]: Point): number => Math.hypot(x - x0, y - y0);
  const furthest = points.reduce((best, point) => (reach(point) > reach(best) ? point : best));
  const [dx, dy] = [furthest[0] - x0, furthest[1] - y0];
  return points.every(([x, y]) => Math.abs((x - x0) * dy - (y - y0) * dx) <= 1e-9 * (dx * dx + dy * dy));
}

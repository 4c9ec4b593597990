// A line here is a list of points that are joined straight.
import type { Point } from "../../../shared/corner-map.js";
import type { Stroke } from "../sketch.js";

export type Line = readonly Point[];

/** Simplifying takes time by the square of a line's points at worst, so it takes this many at a time. */
const SIMPLIFIED_AT_ONCE = 400;

export const gap = (a: Point, b: Point): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

export function partWay(a: Point, b: Point, share: number): Point {
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
}

/** How far a point is from the straight leg between `a` and `b`. */
export function gapToLeg(point: Point, a: Point, b: Point): number {
  const [legX, legY, x, y] = [b[0] - a[0], b[1] - a[1], point[0] - a[0], point[1] - a[1]];
  const share = Math.max(0, Math.min(1, (x * legX + y * legY) / (legX * legX + legY * legY) || 0));
  return Math.sqrt((x - share * legX) ** 2 + (y - share * legY) ** 2);
}

export function lengthOf(line: Line): number {
  return line.reduce((sum, point, i) => sum + (i > 0 ? gap(line[i - 1], point) : 0), 0);
}

/** A closed stroke's line ends with its first point again. */
export const lineOf = ({ points, closed }: Stroke): Point[] => (closed ? [...points, points[0]] : points);

/** The lower left and upper right corners of the box around some points. */
export function boxOf(points: Line): [low: Point, high: Point] {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    left = Math.min(left, x);
    right = Math.max(right, x);
    bottom = Math.min(bottom, y);
    top = Math.max(top, y);
  }
  return [
    [left, bottom],
    [right, top],
  ];
}

/** The diagonal of that box. */
export const sizeOf = (points: Line): number => gap(...boxOf(points));

/** The same line, with more points on each leg that is longer than `step`. */
export function divided(line: Line, step: number): Point[] {
  const points = [line[0]];
  for (let i = 1; i < line.length; i++) {
    const pieces = Math.ceil(gap(line[i - 1], line[i]) / step);
    for (let k = 1; k < pieces; k++) points.push(partWay(line[i - 1], line[i], k / pieces));
    points.push(line[i]);
  }
  return points;
}

/** The line without the points that it can lose and stay within `tolerance`, by Douglas and Peucker's method. */
export function simplified(line: Line, tolerance: number): Point[] {
  const kept = [line[0]];
  function keepUpTo(first: number, last: number): void {
    let [worst, furthest] = [first, tolerance];
    for (let i = first + 1; i < last; i++) {
      const miss = gapToLeg(line[i], line[first], line[last]);
      if (miss > furthest) [worst, furthest] = [i, miss];
    }
    if (worst === first) return void kept.push(line[last]);
    keepUpTo(first, worst);
    keepUpTo(worst, last);
  }
  for (let first = 0; first < line.length - 1; first += SIMPLIFIED_AT_ONCE)
    keepUpTo(first, Math.min(line.length - 1, first + SIMPLIFIED_AT_ONCE));
  return kept;
}

import type { Point } from "../../../../shared/corner-map.js";

/** A place in m, in a picture whose units are mm, with y downward. */
export const at = ([x, y]: Point): string => `${(1000 * x).toFixed(1)} ${(-1000 * y).toFixed(1)}`;

/** An SVG path through some places. It has a gap where one is missing. */
export function line(points: readonly (Point | undefined)[]): string {
  return points.map((point, k) => (point ? `${points[k - 1] ? "L" : "M"}${at(point)}` : "")).join("");
}

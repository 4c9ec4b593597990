import { divided, gapToLeg, type Line } from "../../host-trainer/drawing/route/geometry.js";
import type { PlannedDrawing } from "../../host-trainer/procedures/plan-drawing.js";
import type { Point } from "../../shared/corner-map.js";
import { type Drawing, drawingAt } from "../../shared/show.js";

/** Samples of the spline from each of its points to the next, and of a line across the drawing's extent. */
const SAMPLES = Object.freeze({ spline: 8, extent: 200 });

/** One lap of the line that the rig plays. */
export function curveOf(drawing: Drawing): Point[] {
  const length = SAMPLES.spline * drawing.points.length + 1;
  return Array.from({ length }, (_, k) => drawingAt(drawing, (k * drawing.interval) / SAMPLES.spline));
}

/** The furthest that any of the points is from the nearest of the lines. */
function furthest(points: Line, lines: readonly Line[]): number {
  const legs = lines.flatMap((line) => line.map((point, i) => [line[Math.max(0, i - 1)], point]));
  let [most, last] = [0, 0];
  for (const point of points) {
    let least = Infinity;
    // The leg that suited the point before is likely to show soonest that this one is not the furthest.
    for (let k = 0, first = last; k < legs.length && least > most; k++) {
      const leg = (first + k) % legs.length;
      const miss = gapToLeg(point, legs[leg][0], legs[leg][1]);
      if (miss < least) [least, last] = [miss, leg];
    }
    most = Math.max(most, least);
  }
  return most;
}

/** In m: the furthest that the original is from the played line, or that line from the original and its joins. */
export function straying({ drawing, strokes, joins }: PlannedDrawing): number {
  const curve = curveOf(drawing);
  const original = strokes.flatMap((line) => divided(line, drawing.extent[0] / SAMPLES.extent));
  return Math.max(furthest(original, [curve]), furthest(curve, [...strokes, ...joins]));
}

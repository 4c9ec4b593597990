// Sizes a sketch for a plate, and takes out what the ball need not draw. A `grain` is the finest detail that counts, in m.
import type { Point } from "../../../shared/corner-map.js";
import type { Stroke } from "../sketch.js";
import { Grid, Groups } from "./collections.js";
import { boxOf, divided, gapToLeg, type Line, lineOf, simplified, sizeOf } from "./geometry.js";

/** In grains: a mark that is smaller is a speck, and ends that are about this near each other are one mark. */
const SPECK = 1;
const TOUCHING = 0.2;
/** A stroke repeats others if all of it is this near them, both in grains and as a share of its size. */
const SAME_LINE = Object.freeze({ grains: 0.2, share: 0.1 });
/** In grains: how far simplifying may move a line. */
const SIMPLIFYING = 0.04;

/** The strokes, centred and as large as fits an ellipse with these half axes. They must have a size. */
export function fitted(strokes: readonly Stroke[], [halfX, halfY]: Point): Stroke[] {
  const all = strokes.flatMap(({ points }) => points);
  const [low, high] = boxOf(all);
  // Halves come first, and squares last, so that no unit is too large or too small.
  const [middleX, middleY] = [0, 1].map((axis) => low[axis] / 2 + high[axis] / 2);
  const unit = Math.max(high[0] - middleX, high[1] - middleY);
  const centred = ([x, y]: Point): Point => [(x - middleX) / unit, (y - middleY) / unit];
  const reach = all
    .map(centred)
    .reduce((most, [x, y]) => Math.max(most, Math.hypot(x / halfX, y / halfY)), 0);
  return strokes.map(({ points, closed }) => ({
    points: points.map(centred).map(([x, y]) => [x / reach, y / reach]),
    closed,
  }));
}

/** Tiny strokes stay if they meet end to end in something larger, as the pieces of a curve do. */
export function withoutSpecks(strokes: readonly Stroke[], grain: number): Stroke[] {
  const marks = new Groups(strokes.length);
  const ends = new Grid<number>(TOUCHING * grain);
  strokes.map(lineOf).forEach((line, i) => {
    for (const end of [line[0], line[line.length - 1]]) {
      for (const other of ends.near(end)) marks.merge(other, i);
      if (!ends.has(end)) ends.add(end, i);
    }
  });
  const large = marks
    .list()
    .filter((mark) => sizeOf(mark.flatMap((i) => strokes[i].points)) >= SPECK * grain);
  const kept = new Set(large.flat());
  return strokes.filter((_, i) => kept.has(i));
}

/** The stroke with no more points than its shape needs. */
export function plainer(stroke: Stroke, grain: number): Stroke {
  const line = simplified(lineOf(stroke), SIMPLIFYING * grain);
  const closed = stroke.closed && line.length > 2;
  return { points: closed ? line.slice(0, -1) : line, closed };
}

/** Each stroke that does not merely repeat those before it. They come one by one, so that a caller can give up early. */
export function* withoutRepeats(strokes: readonly Stroke[], grain: number): Generator<Stroke> {
  const legs = new Grid<Line>(grain);
  function isDrawn(point: Point, tolerance: number): boolean {
    for (const [a, b] of legs.near(point)) if (gapToLeg(point, a, b) <= tolerance) return true;
    return false;
  }
  for (const stroke of strokes) {
    const size = sizeOf(stroke.points);
    const line = divided(lineOf(stroke), Math.min(grain, size) / 2);
    const tolerance = Math.min(SAME_LINE.grains * grain, SAME_LINE.share * size);
    if (line.every((point) => isDrawn(point, tolerance))) continue;
    line.slice(1).forEach((point, i) => legs.add(point, [line[i], point]));
    yield stroke;
  }
}

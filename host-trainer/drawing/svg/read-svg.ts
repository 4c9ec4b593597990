import type { Point } from "../../../shared/corner-map.js";
import { InputError } from "../../errors.js";
import type { Sketch, Stroke } from "../sketch.js";
import {
  apply,
  areInLine,
  type Box,
  boxAround,
  fillsItsBox,
  holds,
  overlap,
  sizeOf,
  touches,
} from "./geometry.js";
import { LeftOut } from "./left-out.js";
import { BadSvg, Budget } from "./limits.js";
import { flatten, type Outline, piecesWithin } from "./outline.js";
import { type Picture, pictureOf, type Shape } from "./walk.js";
import { parseSvg } from "./xml.js";

export { SVG_LIMITS } from "./limits.js";

/** How far the straight lines may be from a curve, as a share of the drawing's longer side. */
export const FLATNESS = 0.0004;
/** How far a shape may miss the edge of the page or of a clip, as a share of its size, and count as on it. */
const EDGE_SLACK = 0.01;
/** Points that are closer than this share of the drawing's size are one point. */
const SAME_POINT = 1e-7;
/** Below this size, products of coordinates could round to zero. */
const SMALLEST = 1e-30;
/** The lines for each curve that are enough to tell where an outline lies. */
const ROUGH_PIECES = 6;

/** An outline to be drawn, and the box around it. */
interface Line {
  outline: Outline;
  box: Box;
}

/** Whether a shape is a plain rectangle behind the whole page. One with a border of its own is a frame. */
function isBackground({ outlines, fill, stroke }: Shape, points: Point[], page: Box): boolean {
  const plain = outlines.length === 1 && fill !== undefined && (stroke === undefined || stroke === fill);
  return plain && holds(boxAround(points), page, EDGE_SLACK * sizeOf(page)) && fillsItsBox(points);
}

/** The outlines that show on the page. */
function linesOf({ shapes, page }: Picture, leftOut: LeftOut): Line[] {
  const lines: Line[] = [];
  const backgrounds: Line[] = [];
  for (const shape of shapes) {
    const { fill, stroke, clip } = shape;
    for (const outline of shape.outlines) {
      const points = flatten(outline, () => ROUGH_PIECES);
      const box = boxAround(points);
      const filled = fill !== undefined && !areInLine(points);
      if (!filled && stroke === undefined) continue;
      const line = { outline: { ...outline, closed: outline.closed || filled }, box };
      if (line.outline.closed) points.push(points[0]);
      const slack = EDGE_SLACK * sizeOf(page ? overlap(box, page) : box);
      const reaches = (area: Box): boolean => touches(area, points, Math.max(0, slack / 10));
      if (sizeOf(box) < SMALLEST) leftOut.add("dot");
      else if (page && isBackground(shape, points, page)) backgrounds.push(line);
      else if (page && !reaches(page)) leftOut.add("offPage");
      else if (!reaches(clip.box) && !(filled && holds(box, clip.box, 0))) leftOut.add("clippedAway");
      else {
        if (clip.uneven || !holds(clip.box, box, slack)) leftOut.add("clipped");
        else if (page && !holds(page, box, slack)) leftOut.add("overEdge");
        lines.push(line);
      }
    }
  }
  // A page that was fitted to a lone rectangle has no background.
  if (lines.length === 0 && leftOut.sentences().length === 0) return backgrounds.slice(-1);
  backgrounds.forEach(() => leftOut.add("background"));
  return lines;
}

function strokesOf(picture: Picture, leftOut: LeftOut): Stroke[] {
  const lines = linesOf(picture, leftOut);
  const corners = lines.flatMap(({ box }): Point[] => [
    [box.left, box.top],
    [box.right, box.bottom],
  ]);
  const size = sizeOf(boxAround(corners));
  const apart = (a: Point, b: Point): boolean => Math.hypot(a[0] - b[0], a[1] - b[1]) > SAME_POINT * size;
  const budget = new Budget();
  return lines.flatMap(({ outline }) => {
    const flat = flatten(outline, (curve) => {
      const pieces = piecesWithin(FLATNESS * size, curve);
      budget.spend("points", pieces - 1);
      return pieces;
    });
    budget.spend("points", outline.segments.length + 1);
    const kept = [flat[0]];
    for (const point of flat) if (apart(point, kept[kept.length - 1])) kept.push(point);
    const returns = kept.length > 2 && !apart(kept[0], kept[kept.length - 1]);
    if (returns) kept.pop();
    const points = kept.map((point): Point => {
      const [x, y] = apply(picture.pageTransform, point);
      return [x, 0 - y];
    });
    if (points.some(([x, y]) => x !== points[0][0] || y !== points[0][1]))
      return [{ points, closed: outline.closed || returns }];
    leftOut.add("dot");
    return [];
  });
}

/**
 * The lines of an SVG, with a filled shape as its outline. The units are CSS pixels from the page's top left corner,
 * so y is negative on the page. `name` is the file's, for errors. Nothing that the file refers to is opened.
 */
export function readSvg(text: string, name: string): Sketch {
  const leftOut = new LeftOut();
  try {
    const strokes = strokesOf(pictureOf(parseSvg(text, leftOut), leftOut), leftOut);
    if (strokes.length > 0) return { strokes, ordered: false, leftOut: leftOut.sentences() };
    const cure = "It needs a visible path or shape on the page, with a stroke or a fill.";
    throw new BadSvg(["has nothing to draw.", ...leftOut.sentences(), cure].join(" "));
  } catch (error) {
    if (!(error instanceof BadSvg)) throw error;
    throw new InputError(`${name} ${error.message}`, { code: "bad-drawing" });
  }
}

// A drawing as it will look on the plate, from what the user gave. It does no IO.
import type { Point } from "../../shared/corner-map.js";
import { halfWidths, type Settings } from "../../shared/settings.js";
import { type Drawing, drawingAt, lapSecondsOf } from "../../shared/show.js";
import { boxOf, gap, gapToLeg, type Line, partWay } from "../drawing/route/geometry.js";
import { readSvg } from "../drawing/svg/read-svg.js";
import { textSketch } from "../drawing/text.js";
import { planDrawing, type PlannedDrawing, planPoints } from "./plan-drawing.js";

/** `file` names the SVG in errors. Points are in m. */
export type DrawingSource =
  { svg: string; file: string } | { text: string } | { points: { x: number; y: number }[] };

export interface Preview {
  /** The ball's route, in m, in two parts: where it draws, and where it only goes from one stroke to the next. */
  lines: Point[][];
  joins: Point[][];
  /** The route's width and depth, in m. */
  size: Point;
  lapSeconds: number;
  /** What was left out or changed. */
  notes: string[];
}

/** The route is cut into this many legs for each of a drawing's points, and no more than `MOST_LEGS`. */
const LEGS_PER_POINT = 4;
const MOST_LEGS = 6000;
/** A leg lies along a join if it is within this share of the plate's half width, and the cosine of their angle is above `ALONG`. */
const NEAR = 0.01;
const ALONG = 0.9;

function plan(source: DrawingSource, settings: Settings): PlannedDrawing {
  if ("svg" in source) return planDrawing(readSvg(source.svg, source.file), settings, source.file);
  if ("points" in source) return planPoints(source.points, settings, "The path");
  const [halfX, halfY] = halfWidths(settings);
  return planDrawing(textSketch(source.text, halfX / halfY), settings, "The text");
}

function liesAlong(from: Point, to: Point, join: Line, near: number): boolean {
  const middle = partWay(from, to, 0.5);
  return join.some((b, i) => {
    const a = join[Math.max(0, i - 1)];
    const dot = (to[0] - from[0]) * (b[0] - a[0]) + (to[1] - from[1]) * (b[1] - a[1]);
    return Math.abs(dot) > ALONG * gap(from, to) * gap(a, b) && gapToLeg(middle, a, b) < near;
  });
}

export function previewDrawing(
  source: DrawingSource,
  settings: Settings,
): { drawing: Drawing; preview: Preview } {
  const { drawing, notes, joins } = plan(source, settings);
  const lapSeconds = lapSecondsOf(drawing);
  const legs = Math.min(MOST_LEGS, LEGS_PER_POINT * drawing.points.length);
  const route = Array.from({ length: legs + 1 }, (_, k) => drawingAt(drawing, (lapSeconds * k) / legs));
  const [low, high] = boxOf(route);
  const size: Point = [high[0] - low[0], high[1] - low[1]];
  const preview: Preview = { lines: [], joins: [], size, lapSeconds, notes };
  const near = NEAR * Math.min(...halfWidths(settings));
  for (let k = 0; k < legs; k++) {
    const [from, to] = [route[k], route[k + 1]];
    const part = joins.some((join) => liesAlong(from, to, join, near)) ? preview.joins : preview.lines;
    const last = part.at(-1);
    if (last?.at(-1) === from) last.push(to);
    else part.push([from, to]);
  }
  return { drawing, preview };
}

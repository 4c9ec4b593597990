// Turns a sketch, or a list of points, into a drawing for one rig. It does no IO.
import type { Point } from "../../shared/corner-map.js";
import { Outline } from "../../shared/outline.js";
import { halfWidths, type Settings } from "../../shared/settings.js";
import { type Drawing, lapSecondsOf } from "../../shared/show.js";
import { MAX_LAP_SECONDS, MAX_WAYPOINTS } from "../../shared/waypoints.js";
import { lengthOf, type Line, lineOf, sizeOf } from "../drawing/route/geometry.js";
import { PIECE } from "../drawing/route/network.js";
import { routeThrough } from "../drawing/route/route.js";
import { fitted, plainer, withoutRepeats, withoutSpecks } from "../drawing/route/tidy.js";
import type { Sketch, Stroke } from "../drawing/sketch.js";
import { InputError } from "../errors.js";
import { distance, type Place } from "./closed-line.js";
import { drawingPace, type Motion, pacedMotion, timedMotion, withoutJitter } from "./drawing-motion.js";
import { controlPoints, playableInterval } from "./drawing-spline.js";
import { SHORTEST_LAP_SECONDS, SMOOTHING_SECONDS } from "./pacing.js";
import { type GivenPoint, lineThrough, MOST_JITTER, SAME_PLACE_METRES } from "./waypoint-loop.js";

export interface PlannedDrawing {
  drawing: Drawing;
  /** Sentences for the user, on what was left out or changed. */
  notes: string[];
  /** The original lines as they lie on the plate, in m. A closed one ends with its first point again. */
  strokes: Point[][];
  /** The straight legs that were added to make them one closed line. */
  joins: Point[][];
}

/** The finest detail that counts, a grain, is this share of the plate's shorter side. */
const GRAIN = 0.01;
/** In grains: how far the spline may stray from the route. */
const TOLERANCE = 0.35;
/** A sketch fills this share of `playReach`, and leaves the rest for the ball's errors. */
const FILL = 0.95;
/** Points may fill this share of it, so that rounding them for storage does not take them beyond. */
const ROOM = 0.998;
/** Bounds the work of finding a route. */
const MOST = Object.freeze({ strokes: 10_000, pieces: 40_000 });
/** A slowing by less than this factor is not worth a note. */
const NOTICEABLE = 1.02;

const badDrawing = (text: string): InputError => new InputError(text, { code: "bad-drawing" });
const grainOf = (settings: Settings): number => 2 * GRAIN * Math.min(...halfWidths(settings));
const asPoint = ({ x, y }: Place): Point => [x, y];

function reachOf(points: Line, outline: Outline): number {
  return points.reduce((most, point) => Math.max(most, outline.radial(...point)), 0);
}

/** The `extent` of a drawing with these points: the half axes of the plate's ellipse, shrunk until it just holds them. */
export function extentOf(points: readonly Point[], settings: Settings): Point {
  const outline = new Outline(settings);
  const reach = reachOf(points, outline);
  return [reach * outline.halfWidths[0], reach * outline.halfWidths[1]];
}

function tooIntricate(name: string, cure: string): InputError {
  return badDrawing(
    `${name} is too much for one drawing, whose lap may take about 10 minutes at most. ${cure}`,
  );
}

/** A drawing of the motion, if its lap is short enough. `overlooked` is as for `playableInterval`. */
function drawingOf(
  motion: Motion,
  settings: Settings,
  name: string,
  overlooked?: number,
): { drawing: Drawing; faithful: boolean } | undefined {
  if (motion.seconds > MAX_LAP_SECONDS) return undefined;
  const { points, faithful } = controlPoints(motion, TOLERANCE * grainOf(settings));
  const interval = playableInterval(points, motion.seconds / points.length, settings, overlooked);
  const drawing = { name, interval, points, extent: extentOf(points, settings) };
  return lapSecondsOf(drawing) > NOTICEABLE * MAX_LAP_SECONDS ? undefined : { drawing, faithful };
}

/** The strokes less repeats and needless points, or nothing if they could not be drawn in a lap. */
function strokesToRoute(
  strokes: readonly Stroke[],
  ordered: boolean,
  settings: Settings,
): Stroke[] | undefined {
  const grain = grainOf(settings);
  const longest = MAX_LAP_SECONDS * drawingPace(settings).speed;
  const plain = strokes.map((stroke) => plainer(stroke, grain));
  if (plain.some(({ points }) => lengthOf(points) > longest)) return undefined;
  const kept: Stroke[] = [];
  let pieces = 0;
  for (const stroke of ordered ? plain : withoutRepeats(plain, grain)) {
    kept.push(stroke);
    pieces += stroke.points.length + lengthOf(lineOf(stroke)) / (PIECE * grain);
    if (pieces > MOST.pieces || kept.length > MOST.strokes) return undefined;
  }
  return kept;
}

/** Fits a sketch to the plate, joins its strokes into one closed line, and times that within the rig's limits. */
export function planDrawing(sketch: Sketch, settings: Settings, name: string): PlannedDrawing {
  const { ordered } = sketch;
  const outline = new Outline(settings);
  const grain = grainOf(settings);
  const [halfX, halfY] = outline.halfWidths.map((half) => FILL * outline.playReach * half);
  const whole = fitted(sketch.strokes, [halfX, halfY]);
  if (!(sizeOf(whole.flatMap(({ points }) => points)) > 0))
    throw badDrawing(`${name} has no line to draw. Give it at least one line with a length.`);

  // In a text, the smallest marks are dots and commas, and they matter.
  const marks = ordered ? whole : withoutSpecks(whole, grain);
  if (marks.length === 0)
    throw badDrawing(`${name} has only specks, too small for the ball to draw. Draw it with longer lines.`);
  const strokes = fitted(marks, [halfX, halfY]);
  const cure = ordered
    ? "Shorten it, or split it into several drawings."
    : "Remove some detail, or split it into several drawings.";
  const routed = strokesToRoute(strokes, ordered, settings);
  const route = routed && routeThrough(routed, ordered, grain);
  const motion = route && pacedMotion(route.line, drawingPace(settings));
  const planned = motion && drawingOf(motion, settings, name);
  if (!routed || !route || !planned?.faithful) throw tooIntricate(name, cure);

  const notes = [...sketch.leftOut];
  const [specks, repeats] = [whole.length - marks.length, strokes.length - routed.length];
  if (specks > 0)
    notes.push(
      `Left out ${specks} ${specks === 1 ? "speck that is" : "specks that are"} too small for the ball to draw.`,
    );
  if (repeats > 0)
    notes.push(
      `Left out ${repeats} ${repeats === 1 ? "line that lies" : "lines that lie"} on top of other lines.`,
    );
  return { drawing: planned.drawing, notes, strokes: strokes.map(lineOf), joins: route.joins };
}

function checkPoints(points: readonly GivenPoint[], name: string): void {
  if (points.length === 0) throw badDrawing(`${name} has no points. Give one x,y on each line.`);
  points.forEach(({ t, x, y }, i) => {
    const which = `${name}: point ${i + 1}`;
    if (![t ?? 0, x * x + y * y].every(Number.isFinite))
      throw badDrawing(`${which} is not a place on the plate. Give its x and y as numbers, in metres.`);
    if ((t === undefined) !== (points[0].t === undefined))
      throw badDrawing(
        `${which} ${t === undefined ? "has no" : "has a"} time, unlike the first. Give every point a time, or none.`,
      );
    if (i > 0 && t !== undefined && t <= (points[i - 1].t ?? 0))
      throw badDrawing(`${which} must have a later time than the one before it.`);
  });
}

/** Few points are corners. More may be drawn by hand, and lose their jitter. */
function untimedMotion(points: readonly Place[], settings: Settings): Motion | undefined {
  const pace = drawingPace(settings);
  const places = lineThrough(points);
  if (places.length === 2) return { seconds: SHORTEST_LAP_SECONDS, at: () => asPoint(places[0]) };
  if (lengthOf(places.map(asPoint)) > MOST_JITTER * MAX_LAP_SECONDS * pace.speed) return undefined;
  return pacedMotion(
    (places.length > MAX_WAYPOINTS ? withoutJitter(places, pace) : places).map(asPoint),
    pace,
  );
}

/** The motion, held within the room. A smooth curve can swing a little wider than the points that it goes through. */
function within(outline: Outline, motion: Motion): Motion {
  function at(time: number): Point {
    const [x, y] = motion.at(time);
    const share = outline.playShare(x / ROOM, y / ROOM);
    return [share * x, share * y];
  }
  return { seconds: motion.seconds, at };
}

/**
 * Makes a drawing of points in m, where they are on the plate, with a straight way back to the first. Their times, in s,
 * stand if they have any and the plate can keep up.
 */
export function planPoints(given: readonly GivenPoint[], settings: Settings, name: string): PlannedDrawing {
  checkPoints(given, name);
  const outline = new Outline(settings);
  const notes: string[] = [];
  const reach = reachOf(given.map(asPoint), outline);
  const scale = Math.min(1, outline.playReach / reach);
  if (scale < ROOM) {
    const units = reach > 2 ? " If its points are in mm or cm, say so in the header: x [mm],y [mm]." : "";
    const percent = Number((100 * scale).toPrecision(scale > 0.99 ? 3 : 2));
    notes.push(
      `Shrunk to ${percent}% of its size, to keep the ball clear of the ${outline.rim ? "rim" : "edge"}.${units}`,
    );
  }
  const points = given.map(({ t = 0, x, y }) => ({ t, x: scale * x, y: scale * y }));
  const [first, last] = [points[0], points[points.length - 1]];
  const closed = distance(first, last) < SAME_PLACE_METRES;
  const timed = last.t > first.t;
  const motion = timed ? timedMotion(points, closed, drawingPace(settings)) : untimedMotion(points, settings);
  const planned = motion && drawingOf(within(outline, motion), settings, name, timed ? SMOOTHING_SECONDS : 0);
  if (!planned) throw tooIntricate(name, timed ? "Shorten it. If t is in ms, write t [ms]." : "Shorten it.");

  const { drawing, faithful } = planned;
  if (!faithful) notes.push("Its finest wiggles are smoothed out.");
  if (timed && lapSecondsOf(drawing) > NOTICEABLE * motion.seconds) {
    const [slow, asked] = [lapSecondsOf(drawing), motion.seconds].map((seconds) => seconds.toFixed(1));
    notes.push(`Slowed from ${asked} s to ${slow} s a lap, because the plate cannot keep up with its times.`);
  }
  return {
    drawing,
    notes,
    strokes: [points.map(asPoint)],
    joins: closed ? [] : [[last, first].map(asPoint)],
  };
}

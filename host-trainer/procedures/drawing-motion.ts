// How the ball should move along a drawing's line.
import type { Point } from "../../shared/corner-map.js";
import { BALL_GAIN } from "../../shared/numbers.js";
import { plateBudget } from "../../shared/plate-limits.js";
import { halfWidths, type Settings } from "../../shared/settings.js";
import { Spline } from "../../shared/spline.js";
import { MAX_LAP_SECONDS, type Waypoint } from "../../shared/waypoints.js";
import { lengthOf, type Line } from "../drawing/route/geometry.js";
import { quantile } from "../logs/statistics.js";
import { distance, EvenLine, type Place, placeAt, round, smooth, subdivide } from "./closed-line.js";
import {
  IRONING,
  JITTER,
  type Pace,
  SHORTEST_LAP_SECONDS,
  SMOOTHING_SECONDS,
  speedsAlong,
} from "./pacing.js";

/** The top speed and acceleration, in half widths a second and a second squared. */
const CRUISE = 0.5;
const ACCELERATION = 0.8;
/** The acceleration may take this share of the budget's tilt. Braking in a bend takes more than either alone. */
const TILT_SHARE = 0.3;
/** The ball takes a corner at the speed that it could turn through in this time, in s. */
const CORNER_SECONDS = 0.1;
/** The speed is set at places this share of the half width apart. */
const SPACING = 0.003;
/** Three points that span more than this share of the half width are a corner that was meant. */
const JITTER_SPAN = 0.1;

/** One lap. `at` takes a time in s, from 0 to `seconds`. It is quickest if the times rise. */
export interface Motion {
  seconds: number;
  at(time: number): Point;
}

export function drawingPace(settings: Settings): Pace {
  const halfWidth = Math.min(...halfWidths(settings));
  const [tilt] = plateBudget(settings);
  return {
    halfWidth,
    speed: CRUISE * halfWidth,
    acceleration: Math.min(ACCELERATION * halfWidth, TILT_SHARE * BALL_GAIN * tilt),
  };
}

/** A closed line less the jitter of a hand or a mouse: a zigzag from one close point to the next. */
export function withoutJitter(line: readonly Place[], { halfWidth }: Pace): readonly Place[] {
  const widest = JITTER * halfWidth;
  // How far each point lies to one side of its neighbours.
  const sides = line.slice(2).map((after, i) => {
    const [before, { x, y }] = [line[i], line[i + 1]];
    const span = distance(before, after);
    if (span === 0 || span > JITTER_SPAN * halfWidth) return 0;
    return ((after.x - before.x) * (y - before.y) - (after.y - before.y) * (x - before.x)) / span;
  });
  const zigzags = Float64Array.from(sides.slice(1), (side, i) => Math.sqrt(Math.max(0, -side * sides[i])));
  const width = Math.min(widest, IRONING * quantile(zigzags, 0.75));
  return width > widest / 10 ? smooth(subdivide(line, width), width) : line;
}

/**
 * Along a closed line that has a length, slowing for bends and all but stopping where it turns back. There is none if the
 * line is too long for a lap even at the top speed.
 */
export function pacedMotion(line: Line, pace: Pace): Motion | undefined {
  if (lengthOf(line) > MAX_LAP_SECONDS * pace.speed) return undefined;
  const even = new EvenLine(
    line.map(([x, y]) => ({ x, y })),
    SPACING * pace.halfWidth,
    Infinity,
  );
  const speeds = speedsAlong(even, pace, CORNER_SECONDS).map((speed) => speed / even.step);
  const times = [0];
  speeds.forEach((speed, i) => times.push(times[i] + 2 / (speed + round(speeds, i + 1))));
  const lap = times[speeds.length];
  const seconds = Math.max(SHORTEST_LAP_SECONDS, lap);
  let i = 0;
  function at(time: number): Point {
    time *= lap / seconds;
    if (time < times[i]) i = 0;
    while (i < speeds.length - 1 && time > times[i + 1]) i++;
    const since = time - times[i];
    const acceleration = (round(speeds, i + 1) - speeds[i]) / (times[i + 1] - times[i]);
    const { x, y } = placeAt(even.places, i + since * (speeds[i] + (acceleration * since) / 2));
    return [x, y];
  }
  return { seconds, at };
}

/** Through points at their own times, and then gently back to the first, unless the last is `closed` on it. */
export function timedMotion(points: readonly Waypoint[], closed: boolean, pace: Pace): Motion {
  const [first, last] = [points[0], points[points.length - 1]];
  // A cubic from rest to rest peaks at 1.5 d/t and at 6 d/t².
  const way = distance(first, last);
  const home = Math.max(
    (1.5 * way) / pace.speed,
    Math.sqrt((6 * way) / pace.acceleration),
    SMOOTHING_SECONDS,
  );
  const loop = [...points.slice(0, closed ? -1 : undefined), { ...first, t: last.t + (closed ? 0 : home) }];
  const times = loop.map(({ t }) => t - first.t);
  const [x, y] = (["x", "y"] as const).map(
    (axis) =>
      new Spline(
        times,
        loop.map((point) => point[axis]),
      ),
  );
  return { seconds: times[times.length - 1], at: (time) => [x.at(time), y.at(time)] };
}

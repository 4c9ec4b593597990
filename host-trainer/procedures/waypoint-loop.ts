import { BALL_GAIN } from "../../shared/numbers.js";
import { Outline } from "../../shared/outline.js";
import { halfWidths, type Settings } from "../../shared/settings.js";
import { Spline } from "../../shared/spline.js";
import { MAX_LAP_SECONDS, MAX_WAYPOINTS, TIME_UNIT, type Waypoint } from "../../shared/waypoints.js";
import { InputError } from "../errors.js";
import { between, distance, type Place } from "./closed-line.js";
import { paceLine, SMOOTHING_SECONDS } from "./pacing.js";

/** In s and m. Either every point has a time, or none has. */
export type GivenPoint = Pick<Waypoint, "x" | "y"> & Partial<Waypoint>;

/** Points closer than this are the same place. */
export const SAME_PLACE_METRES = 0.001;
/** Without times: the top speed in half widths a second, and the tilt as a share of the angle limit. */
const CRUISE = 0.35;
const GENTLE_TILT = 0.2;
/** A timed path may need this share of the angle limit. */
const STEEPEST_TILT = 0.6;
/** The rig's curve through few points accelerates about this many times as hard as the pace that they were timed to. */
const HEADROOM = 1.5;
/** A drawing's jitter makes its line longer by at most this factor. */
export const MOST_JITTER = 10;
/** Nearer points would not keep their speed when their times are rounded. */
const SHORTEST_LEG_SECONDS = 5 * TIME_UNIT;

const badWaypoints = (text: string): InputError => new InputError(text, { code: "bad-waypoints" });

/** The steepest tilt, in rad, that each leg of a loop needs. */
function tiltsNeeded(loop: readonly Waypoint[]): number[] {
  const times = loop.map(({ t }) => t);
  const splines = [loop.map(({ x }) => x), loop.map(({ y }) => y)].map((values) => new Spline(times, values));
  const lap = times[times.length - 1];
  const tiltAt = (t: number): number =>
    Math.max(
      ...splines.map((s) =>
        Math.abs(s.at(t + SMOOTHING_SECONDS) - 2 * s.at(t) + s.at(t + 10 * lap - SMOOTHING_SECONDS)),
      ),
    ) /
    (BALL_GAIN * SMOOTHING_SECONDS ** 2);
  return times
    .slice(1)
    .map((end, i) =>
      Math.max(...[0, 0.1, 0.25, 0.5, 0.75, 0.9, 1].map((f) => tiltAt(times[i] + f * (end - times[i])))),
    );
}

/** Keeps the points that matter most: each in turn is the one furthest from the lines through the rest. */
function thin(points: readonly Waypoint[], shortestLeg: number): Waypoint[] {
  const kept = new Set([0, points.length - 1]);
  while (kept.size < MAX_WAYPOINTS) {
    const ends = [...kept].sort((a, b) => a - b);
    let worst = { index: 0, miss: -1 };
    ends.slice(1).forEach((end, leg) => {
      const [a, b] = [points[ends[leg]], points[end]];
      for (let index = ends[leg] + 1; index < end; index++) {
        const { t } = points[index];
        if (Math.min(t - a.t, b.t - t) < shortestLeg) continue;
        const miss = distance(points[index], between(a, b, (t - a.t) / (b.t - a.t)));
        if (miss > worst.miss) worst = { index, miss };
      }
    });
    if (worst.miss < 0) break;
    kept.add(worst.index);
  }
  return points.filter((_, index) => kept.has(index));
}

function withDurations(points: readonly GivenPoint[], durations: readonly number[]): Waypoint[] {
  let t = 0;
  return points.map(({ x, y }, i) => ({ t: (t += i === 0 ? 0 : durations[i - 1]), x, y }));
}

/** Stretches the legs that `adjustable` allows until none needs more than `tilt`. */
function slowDown(loop: Waypoint[], tilt: number, adjustable: (leg: number) => boolean): Waypoint[] {
  for (let round = 0; round < 60; round++) {
    const steep = tiltsNeeded(loop).map((needed, leg) => needed > tilt && adjustable(leg));
    if (!steep.includes(true)) break;
    loop = withDurations(
      loop,
      steep.map((slower, leg) => (loop[leg + 1].t - loop[leg].t) * (slower ? 1.05 : 1)),
    );
  }
  return loop;
}

function checkPoints(points: readonly GivenPoint[], settings: Settings, name: string): void {
  const outline = new Outline(settings);
  const [reachX, reachY] = outline.halfWidths.map((half) => (outline.pathReach * half).toFixed(3));
  const room = outline.round ? `it within ${reachX} m` : `x within ±${reachX} m and y within ±${reachY} m`;
  if (points.length === 0) throw badWaypoints(`${name} has no waypoints. Give one x,y on each line.`);
  points.forEach(({ t, x, y }, i) => {
    const [insideX, insideY] = outline.within(x, y);
    if (Math.max(Math.abs(x - insideX), Math.abs(y - insideY)) > SAME_PLACE_METRES) {
      throw badWaypoints(
        `${name}: waypoint ${i + 1} (${x}, ${y}) is too near the ${outline.rim ? "rim" : "edge"}. ` +
          `Keep ${room} of the centre. If these are mm or cm, say so in the header: x [mm],y [mm].`,
      );
    }
    if (i > 0 && t !== undefined && !(t - (points[i - 1].t ?? 0) > 0.99 * TIME_UNIT)) {
      throw badWaypoints(
        `${name}: waypoint ${i + 1} must come at least ${TIME_UNIT} s after the one before it.`,
      );
    }
  });
}

const cruiseSpeed = (settings: Settings): number => CRUISE * Math.min(...halfWidths(settings));

/** In s. Pacing a line takes time and memory by its length, so one that is far too long is not begun. */
function shortestLap(points: readonly GivenPoint[], settings: Settings): number {
  const [first, last] = [points[0].t, points[points.length - 1].t];
  if (first !== undefined && last !== undefined) return last - first;
  const length = points.reduce((sum, point, i) => sum + (i > 0 ? distance(points[i - 1], point) : 0), 0);
  return length / MOST_JITTER / cruiseSpeed(settings);
}

/** The user's times stand. Only the way back to the start, if they leave that out, is given one. */
function timedLoop(points: readonly GivenPoint[], settings: Settings): Waypoint[] {
  const closed = points.length > 1 && distance(points[0], points[points.length - 1]) < SAME_PLACE_METRES;
  const route = [
    ...points.slice(0, closed ? -1 : undefined),
    { ...points[0], t: closed ? points.at(-1)?.t : undefined },
  ];
  const speed = cruiseSpeed(settings);
  const durations = route
    .slice(1)
    .map((to, i) =>
      to.t === undefined ? Math.max(2 * TIME_UNIT, distance(route[i], to) / speed) : to.t - (route[i].t ?? 0),
    );
  const loop = thin(withDurations(route, durations), 0);
  return slowDown(loop, GENTLE_TILT * settings["limits.angle"], (leg) => !closed && leg === loop.length - 2);
}

/** The closed line through the points, less those that repeat the one before. */
export function lineThrough(points: readonly Place[]): Place[] {
  const line: Place[] = [];
  for (const { x, y } of points)
    if (line.length === 0 || distance(line[line.length - 1], { x, y }) >= SAME_PLACE_METRES)
      line.push({ x, y });
  if (line.length > 1 && distance(line[0], line[line.length - 1]) < SAME_PLACE_METRES) line.pop();
  return [...line, { ...line[0] }];
}

/** Points that the rig has room for are kept as they are. More are a drawing, whose line is kept. */
function untimedLoop(points: readonly Place[], settings: Settings): Waypoint[] {
  const line = lineThrough(points);
  if (line.length === 2) return withDurations(line, [2 * TIME_UNIT]);
  const outline = new Outline(settings);
  const tilt = GENTLE_TILT * settings["limits.angle"];
  const { given, traced } = paceLine(line, {
    halfWidth: Math.min(...outline.halfWidths),
    speed: cruiseSpeed(settings),
    acceleration: (BALL_GAIN * tilt) / HEADROOM,
  });
  const kept = thin(given.length <= MAX_WAYPOINTS ? given : traced, SHORTEST_LEG_SECONDS).map(
    ({ t, ...place }) => {
      const [x, y] = outline.within(place.x, place.y);
      return { t, x, y };
    },
  );
  kept[kept.length - 1] = { ...kept[0], t: kept[kept.length - 1].t };
  return slowDown(kept, HEADROOM * tilt, () => true);
}

/**
 * Makes the loop that the rig stores from the user's points: closed, timed if they have no times, thinned
 * to the rig's room, and checked against the plate and its angle limit. `name` stands for them in messages.
 */
export function waypointLoop(points: readonly GivenPoint[], settings: Settings, name: string): Waypoint[] {
  checkPoints(points, settings, name);
  const timed = points[0].t !== undefined;
  const tooLong = badWaypoints(
    `${name}: one lap takes more than ${MAX_LAP_SECONDS} s. Shorten it.${timed ? " If t is in ms, write t [ms]." : ""}`,
  );
  if (shortestLap(points, settings) > MAX_LAP_SECONDS) throw tooLong;
  const loop = (timed ? timedLoop : untimedLoop)(points, settings);
  const angleLimit = settings["limits.angle"];
  const steep = tiltsNeeded(loop).findIndex((tilt) => tilt > STEEPEST_TILT * angleLimit);
  if (steep >= 0) {
    throw badWaypoints(
      `${name}: ${loop[steep].t.toFixed(2)} s after its start, the path turns faster than the plate can tilt. ` +
        (timed
          ? "Allow it more time, or leave out the t column to have the speed chosen."
          : "Round off that turn."),
    );
  }
  if (loop[loop.length - 1].t > MAX_LAP_SECONDS) throw tooLong;
  return loop;
}

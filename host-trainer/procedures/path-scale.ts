// How large and how fast a path may be on a rig. The live page's script uses this too, so it does no IO.
import { BALL_GAIN } from "../../shared/numbers.js";
import { Outline } from "../../shared/outline.js";
import { largestSize, namedPath, type Path, type PathName, waypointPath } from "../../shared/paths.js";
import { plateBudget } from "../../shared/plate-limits.js";
import { PERCENTS } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import { type Drawing, drawingAt, lapSecondsOf } from "../../shared/show.js";
import type { Waypoint } from "../../shared/waypoints.js";
import { SMOOTHING_SECONDS } from "./pacing.js";

/** Every built-in path has come round by then. */
const LONGEST_LAP_SECONDS = 31;
const SAMPLING_SECONDS = 0.05;
/**
 * A rig with no rim lets go of a ball that is about to reach the edge. So where the ball will be after the rig's lag and
 * this much more may lie only this far beyond the room for play.
 */
const FORESIGHT_SECONDS = 0.1;
const LEEWAY = 0.06;

/** One lap, as its x and its y every `SAMPLING_SECONDS`. There is none if the rig has no waypoints to follow. */
export function lapOf(name: PathName, settings: Settings, points?: readonly Waypoint[]): number[][] {
  const outline = new Outline(settings);
  const path: Path | undefined =
    name === "waypoints" ? points && waypointPath(points, outline) : namedPath(name, outline.halfWidths);
  const seconds = name === "waypoints" ? (points?.at(-1)?.t ?? 0) + 3 : LONGEST_LAP_SECONDS;
  const times = Array.from({ length: Math.ceil(seconds / SAMPLING_SECONDS) }, (_, k) => k * SAMPLING_SECONDS);
  return path?.map((curve) => times.map((time) => curve(time))) ?? [[], []];
}

/** The same for a drawing. */
export function drawingLap(drawing: Drawing): number[][] {
  const length = Math.ceil((lapSecondsOf(drawing) + 3) / SAMPLING_SECONDS);
  const places = Array.from({ length }, (_, k) => drawingAt(drawing, k * SAMPLING_SECONDS));
  return [0, 1].map((axis) => places.map((place) => place[axis]));
}

function derivative(values: readonly number[]): number[] {
  const stride = Math.round(SMOOTHING_SECONDS / SAMPLING_SECONDS);
  return values.slice(stride).map((value, k) => (value - values[k]) / SMOOTHING_SECONDS);
}

/** The largest size, in percent, that the plate has room for. */
export function largestPercent(name: PathName, settings: Settings, points?: readonly Waypoint[]): number {
  return Math.min(PERCENTS.most, Math.floor(100 * largestSize(name, new Outline(settings), points) + 1e-6));
}

/** The highest speed, in percent, at which the ball is never headed too far out. */
function fastestInside([xs, ys]: readonly number[][], size: number, settings: Settings): number {
  const outline = new Outline(settings);
  const furthest = (speed: number): number => {
    const ahead = ((speed / 100) * (settings["calibration.lag"] + FORESIGHT_SECONDS)) / SAMPLING_SECONDS;
    const headed = (values: number[], k: number): number => values[k] + ahead * (values[k + 1] - values[k]);
    return xs
      .slice(1)
      .reduce((most, _, k) => Math.max(most, outline.radial(headed(xs, k), headed(ys, k))), 0);
  };
  const room = Math.max(outline.playReach + LEEWAY, size > 100 ? 0 : furthest(100));
  let speed: number = PERCENTS.most;
  while (speed > PERCENTS.least && (size / 100) * furthest(speed) > room) speed -= 5;
  return speed;
}

/**
 * The highest speed, in percent, at which a lap of this size in percent keeps to the plate's budget and room. What the path asks
 * as it comes is always allowed.
 */
export function fastestPercent(lap: readonly number[][], size: number, settings: Settings): number {
  let changes = lap.map(derivative);
  const speeds = plateBudget(settings).map((budget, i) => {
    changes = changes.map(derivative);
    const needed = changes.flat().reduce((most, value) => Math.max(most, Math.abs(value)), 0) / BALL_GAIN;
    return ((100 / size) * Math.max(1, budget / needed)) ** (1 / (i + 2));
  });
  return Math.min(fastestInside(lap, size, settings), Math.floor(100 * Math.min(...speeds) + 1e-6));
}

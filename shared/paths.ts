import { ease } from "./numbers.js";
import { Spline } from "./spline.js";
import type { Waypoint } from "./waypoints.js";

/** A path's place in this list is its number in settings, on the link and on the LED (plus one). */
export const PATHS = Object.freeze([
  "setpoint",
  "step",
  "composite",
  "rectangle",
  "circle",
  "figure-eight",
  "waypoints",
] as const);
export type PathName = (typeof PATHS)[number];

/** All that a rig can be set to follow, by number: the paths, the stored show, and the last list that a host sent. */
export const CHOICES = Object.freeze([...PATHS, "show", "list"] as const);
export type ChoiceName = (typeof CHOICES)[number];
export const WAYPOINTS = CHOICES.indexOf("waypoints");
export const SHOW = CHOICES.indexOf("show");
export const LIST = CHOICES.indexOf("list");

/** One coordinate of a path in m, from the time in s. It starts at rest and allocates nothing. */
export type Curve = (t: number) => number;
/** The curves for x and y. */
export type Path = readonly [Curve, Curve];

/** What a path needs to know of the plate's `Outline`. */
interface Bounds {
  readonly playReach: number;
  radial(x: number, y: number): number;
  within(x: number, y: number): readonly [number, number];
}

const TURN = 2 * Math.PI;

/** Sine-shaped steps of 1.2 s: out to one side, across to the other, and home. */
function step(time: number): number {
  const t = time % 15;
  return 0.35 * (ease((t - 1) / 1.2) - 2 * ease((t - 6) / 1.2) + ease((t - 11) / 1.2));
}

/** Two sines, overlaid with a ramp and a sharp step. */
function composite(time: number): number {
  const t = time % 30;
  const sines = 0.12 * (1 - Math.cos((TURN * t) / 7.5)) - 0.07 * (1 - Math.cos((TURN * t) / 3));
  const ramp = t > 4 && t < 14 ? 0.06 * (5 - Math.abs(t - 9)) : 0;
  return sines - ramp + (t > 18 && t < 24 ? 0.15 : 0);
}

/** A clock that starts from rest, and is up to speed and 1 s behind after 2 s. */
function fromRest(t: number): number {
  return t < 2 ? (t * t) / 4 : t - 1;
}

/** The angle of a steady turn with the given period in s. */
function turning(t: number, period: number): number {
  return (TURN * fromRest(t)) / period;
}

function through(times: readonly number[], values: number[]): Curve {
  const spline = new Spline(times, values);
  return (t) => spline.at(fromRest(t));
}

const CORNER_TIMES = Object.freeze([0, 3, 5.5, 8.5, 11]);

/** In units of the half width. */
function shape(name: Exclude<PathName, "waypoints">): Path {
  switch (name) {
    case "setpoint":
      return [() => 0, () => 0];
    case "step":
      return [step, step];
    case "composite":
      return [composite, (t) => composite(30 - (t % 30))];
    case "rectangle":
      return [
        through(CORNER_TIMES, [-0.5, 0.5, 0.5, -0.5, -0.5]),
        through(CORNER_TIMES, [-0.35, -0.35, 0.35, 0.35, -0.35]),
      ];
    case "circle":
      return [(t) => 0.5 * Math.cos(turning(t, 7)), (t) => 0.5 * Math.sin(turning(t, 7))];
    case "figure-eight":
      return [(t) => 0.55 * Math.sin(turning(t, 10)), (t) => 0.3 * Math.sin(turning(t, 5))];
  }
}

/** A built-in path, scaled to a plate with these half widths in m. */
export function namedPath(name: Exclude<PathName, "waypoints">, halfWidths: readonly number[]): Path {
  const [x, y] = shape(name);
  const [halfX, halfY] = halfWidths;
  const round = Math.min(halfX, halfY);
  return name === "circle"
    ? [(t) => round * x(t), (t) => round * y(t)]
    : [(t) => halfX * x(t), (t) => halfY * y(t)];
}

const LAP_SECONDS = Object.freeze({
  setpoint: 5,
  step: 15,
  composite: 30,
  rectangle: 11,
  circle: 7,
  "figure-eight": 10,
});

export function lapSeconds(name: PathName, points: readonly Waypoint[] = []): number {
  return name === "waypoints" ? (points.at(-1)?.t ?? LAP_SECONDS.setpoint) : LAP_SECONDS[name];
}

/** How far out each built-in path goes, as `Outline.radial` counts. */
const REACHES = Object.freeze({
  setpoint: 0,
  step: 0.5,
  composite: 0.39,
  rectangle: 0.62,
  circle: 0.5,
  "figure-eight": 0.57,
});

/** The largest factor by which a path may grow and stay within the outline's `playReach`. */
export function largestSize(name: PathName, outline: Bounds, points: readonly Waypoint[] = []): number {
  const reach =
    name === "waypoints"
      ? points.reduce((most, { x, y }) => Math.max(most, outline.radial(x, y)), 0)
      : REACHES[name];
  return Math.max(1, outline.playReach / reach);
}

/** A smooth loop through the user's waypoints, held inside the plate. */
export function waypointPath(points: readonly Waypoint[], outline: Bounds): Path {
  const times = points.map(({ t }) => t);
  const inside = points.map(({ x, y }) => outline.within(x, y));
  const curve = (axis: number): Curve =>
    through(
      times,
      inside.map((point) => point[axis]),
    );
  return [curve(0), curve(1)];
}

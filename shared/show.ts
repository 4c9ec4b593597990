// A show: named drawings, and a sequence of paths and rests. docs/protocol.md has the layout of its blob.
import type { Point } from "./corner-map.js";

/** A closed line with its timing, as the rig stores it. */
export interface Drawing {
  name: string;
  /** The time from one point to the next, in s. The rig keeps it in whole ms. */
  interval: number;
  /** In m from the middle of the plate. They are the control points of a uniform cubic B-spline that goes round. */
  points: Point[];
  /** The half axes, in m, of an ellipse about the middle that holds every point. The rig sizes a drawing by them. */
  extent: Point;
}

/** Laps of a built-in path or of a drawing, by its name. Size and speed are in percent. */
export interface PathStep {
  path: string;
  size: number;
  speed: number;
  laps: number;
}

export interface RestStep {
  /** In whole seconds. */
  rest: number;
}

export type ShowStep = PathStep | RestStep;

export interface Show {
  drawings: Drawing[];
  /** They are played in turn, for ever. With none, the rig has drawings but no show. */
  steps: ShowStep[];
}

export const SHOW_LIMITS = Object.freeze({
  drawings: 16,
  /** Of one drawing, and of all together. */
  points: 4000,
  allPoints: 7700,
  nameBytes: 40,
  steps: 32,
  laps: 99,
  restSeconds: 3600,
});

/** A uniform cubic B-spline, a share `f` of the way from near `b` to near `c`. It never leaves the range of the four. */
export function bSpline(a: number, b: number, c: number, d: number, f: number): number {
  return (a + 4 * b + c + f * (3 * (c - a) + f * (3 * (a + c) - 6 * b + f * (d - a + 3 * (b - c))))) / 6;
}

export const lapSecondsOf = ({ interval, points }: Drawing): number => interval * points.length;

/** Where a drawing is after any number of seconds. At 0 it is near its first point. */
export function drawingAt({ interval, points }: Drawing, seconds: number): Point {
  const count = points.length;
  const index = Math.floor(seconds / interval);
  const [a, b, c, d] = [-1, 0, 1, 2].map((ahead) => points[(((index + ahead) % count) + count) % count]);
  const f = seconds / interval - index;
  return [bSpline(a[0], b[0], c[0], d[0], f), bSpline(a[1], b[1], c[1], d[1], f)];
}

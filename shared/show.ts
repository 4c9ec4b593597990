// A show: named drawings, and a sequence of paths and rests. docs/protocol.md has the layout of its blob.
import type { Point } from "./corner-map.js";
import { BALL_GAIN } from "./numbers.js";
import type { Outline } from "./outline.js";
import { hasSteppers } from "./parts.js";
import { plateBudget } from "./plate-limits.js";
import { isServoRig, type Settings } from "./settings.js";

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

/** The show's number among the stores, and its blob's version. */
export const SHOW_STORE = 3;
export const SHOW_VERSION = 1;
/** The blob is stored a page at a time, in a bank of flash memory whose first page says that it is whole. */
export const PAGE_BYTES = 512;
export const BANK_PAGES = 64;
export const MAX_SHOW_BYTES = (BANK_PAGES - 1) * PAGE_BYTES;
/** The sizes of its parts, in bytes. */
export const SHOW_BYTES = Object.freeze({ head: 6, step: 4, drawing: 10, point: 4, checksum: 4 });
/** A step's first byte is a path's number, a drawing's plus `firstDrawing`, or `rest`. */
export const STEP_KINDS = Object.freeze({ firstDrawing: 16, rest: 255 });
/** A drawing repeats this many of its points, so that any four in a row lie side by side. */
export const REPEATED_POINTS = 3;
/** The resolution of an extent, in m, and of a point, as a share of the extent. */
export const EXTENT_UNIT = 0.0001;
export const POINT_UNIT = 1 / 32767;

/** The largest factor on a drawing that keeps it within the room for play. It is below 1 on a plate that has shrunk. */
export function largestDrawingSize(
  extent: Point,
  { halfWidths, playReach }: Pick<Outline, "halfWidths" | "playReach">,
): number {
  // An extent is rounded up, which must not make a drawing that just fits a hair smaller.
  return playReach / Math.max(...extent.map((half, i) => Math.max(0, half - EXTENT_UNIT) / halfWidths[i]));
}

/** The most that a glide's easing accelerates and jerks, for a way of 1 in a time of 1. */
const GLIDE_PEAKS = Object.freeze([6, 60]);
/** The share of the plate's budget that a glide may use. The two paths that it joins use some too. */
const GLIDE_SHARE = 0.4;
const SHORTEST_GLIDE_SECONDS = 3;

/** How long a rig takes from one step of a show to the next. */
export function glideSeconds({ halfWidths, playReach }: Outline, settings: Settings): number {
  const span = 2 * playReach * Math.max(...halfWidths);
  const budget = plateBudget(settings);
  const times = GLIDE_PEAKS.map(
    (peak, i) => ((peak * span) / (BALL_GAIN * GLIDE_SHARE * budget[i])) ** (1 / (i + 2)),
  );
  return Math.max(SHORTEST_GLIDE_SECONDS, ...times);
}

/** Whether a rest turns the motors off. With no rim that would drop the ball, and other motors would lose their zero. */
export function restsUnpowered(settings: Settings): boolean {
  return settings["plate.rim"] && isServoRig(settings) && !hasSteppers(settings);
}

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

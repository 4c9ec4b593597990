// From a motion to the spline that the rig plays: as few points as keep its shape, and no faster than the plate allows.
import type { Point } from "../../shared/corner-map.js";
import { BALL_GAIN } from "../../shared/numbers.js";
import { Outline } from "../../shared/outline.js";
import { plateBudget } from "../../shared/plate-limits.js";
import type { Settings } from "../../shared/settings.js";
import { type Drawing, drawingAt, SHOW_LIMITS } from "../../shared/show.js";
import { gapToLeg, type Line, partWay } from "../drawing/route/geometry.js";
import { round } from "./closed-line.js";
import type { Motion } from "./drawing-motion.js";
import { SMOOTHING_SECONDS } from "./pacing.js";

/** The times between points that are tried, in s. Each has this many times the points of the one before. */
const INTERVALS = Object.freeze({ longest: 0.5, shortest: 0.04, factor: 1.06 });
const FEWEST_POINTS = 8;
/** A spline is checked at this many places from one point to the next. */
const CHECKS = 6;
/**
 * A rig with no rim lets go of a ball that heads for the edge. So where the ball will be after the rig's lag and this
 * time, in s, must be within this much of `playReach`.
 */
const FORESIGHT = Object.freeze({ seconds: 0.1, leeway: 0.05 });

function samples(motion: Motion, count: number): Point[] {
  return Array.from({ length: count }, (_, i) => motion.at((i * motion.seconds) / count));
}

/** The spline at each of its checks, or `later` by a share of the time between two. */
function curveThrough(points: Point[], later = 0): Point[] {
  const drawing: Drawing = { name: "", interval: CHECKS, points, extent: [0, 0] };
  return Array.from({ length: CHECKS * points.length }, (_, k) => drawingAt(drawing, k + later));
}

/** Whether each sample of one lap is near the part of another that is passed at about the same time. */
function staysNear(lap: Line, other: Line, tolerance: number): boolean {
  return lap.every((point, i) => {
    for (let k = 0; k <= 2 * CHECKS; k++) {
      const leg = i + (k % 2 ? -(k + 1) / 2 : k / 2);
      if (gapToLeg(point, round(other, leg), round(other, leg + 1)) <= tolerance) return true;
    }
    return false;
  });
}

/** Of the counts from `least` to a few more, the one whose interval changes the lap least by being rounded to whole ms. */
function evenCount(seconds: number, least: number): number {
  const miss = (count: number): number =>
    Math.abs(count * Math.round((1000 * seconds) / count) - 1000 * seconds);
  let best = least;
  for (let count = least; count <= Math.min(SHOW_LIMITS.points, least * INTERVALS.factor); count++)
    if (miss(count) < miss(best)) best = count;
  return best;
}

/** The fewest control points whose spline is `faithful`: within `tolerance` of the motion's line. Or else the most that fit. */
export function controlPoints(motion: Motion, tolerance: number): { points: Point[]; faithful: boolean } {
  const countAt = (interval: number): number => Math.max(FEWEST_POINTS, Math.ceil(motion.seconds / interval));
  const most = Math.min(SHOW_LIMITS.points, countAt(INTERVALS.shortest));
  for (let count = countAt(INTERVALS.longest); ; count = Math.ceil(count * INTERVALS.factor)) {
    const wanted = samples(motion, CHECKS * evenCount(motion.seconds, Math.min(count, most)));
    const points = wanted.filter((_, i) => i % CHECKS === 0);
    const curve = curveThrough(points);
    const faithful = staysNear(wanted, curve, tolerance) && staysNear(curve, wanted, tolerance);
    if (faithful || count >= most) return { points, faithful };
  }
}

/** The shortest interval at which the tilt, its rate and its acceleration keep to the budget, over `stride` points. */
function intervalForBudget(points: Line, settings: Settings, stride: number): number {
  const differences = (values: number[]): number[] =>
    values.map((value, i) => (round(values, i + stride) - value) / stride);
  let changes = [0, 1].map((axis) => differences(points.map((point) => point[axis])));
  const intervals = plateBudget(settings).map((budget, i) => {
    changes = changes.map(differences);
    const needed =
      changes.flat().reduce((most, value) => Math.max(most, Math.abs(value)), 0) / BALL_GAIN / budget;
    // The tilt's rate changes all at once at each point, so a longer interval than the smoothing does not spread that.
    return Math.max(needed ** (1 / (i + 2)), i === 2 ? Math.cbrt(needed / SMOOTHING_SECONDS) : 0);
  });
  return Math.max(...intervals);
}

/**
 * The shortest interval, from `wanted` up and in whole ms, at which the plate can play these points. They must lie within
 * `playReach`. Wiggles that take less than `overlooked` seconds do not count.
 */
export function playableInterval(
  points: Point[],
  wanted: number,
  settings: Settings,
  overlooked = 0,
): number {
  let ms = Math.max(1, Math.round(1000 * wanted));
  for (let stride = Infinity; stride > 1;) {
    // A slower lap has fewer points in the time that is overlooked.
    const fewer = Math.floor(Math.min((1000 * overlooked) / ms, points.length / FEWEST_POINTS));
    if (fewer === stride) break;
    stride = Math.max(1, fewer);
    ms = Math.max(ms, Math.ceil(1000 * intervalForBudget(points, settings, stride)));
  }
  const outline = new Outline(settings);
  if (outline.rim) return ms / 1000;
  const instant = 0.01;
  const [curve, next] = [0, instant].map((later) => curveThrough(points, later));
  function headsOut(point: Point, i: number): boolean {
    const ahead = (1000 * CHECKS * (settings["calibration.lag"] + FORESIGHT.seconds)) / ms;
    return outline.radial(...partWay(point, next[i], ahead / instant)) > outline.playReach + FORESIGHT.leeway;
  }
  while (curve.some(headsOut)) ms = Math.ceil(1.02 * ms);
  return ms / 1000;
}

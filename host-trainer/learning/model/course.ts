import { MAX_HORIZON } from "../../../shared/gains.js";
import { ease } from "../../../shared/numbers.js";
import type { Preview } from "../../../shared/preview.js";
import { within } from "../numerics/vectors.js";

type Shape = (fraction: number) => number;
const jump: Shape = (fraction) => Number(fraction > 0);
const ramp: Shape = (fraction) => within(fraction, 0, 1);

/** Out and back, `periods` times. */
const swing =
  (periods: number): Shape =>
  (fraction) =>
    1 - Math.cos(2 * Math.PI * periods * ramp(fraction));

type Move = readonly [start: number, duration: number, distance: number, shape: Shape];

/** In s and half widths. Together they end where they began. */
const MOVES: readonly Move[] = [
  [2, 1.2, 0.45, ease],
  [6, 1.6, -0.9, ease],
  [10.5, 0.8, 0.55, ease],
  [14, 1, -0.2, jump],
  [17.5, 1.5, 0.5, ramp],
  [20.5, 2.5, -0.8, ramp],
  [24.5, 1, 0.4, ease],
  [27.5, 5, 0.25, swing(1)],
  [32.5, 5.5, 0.15, swing(2)],
];
export const COURSE_SECONDS = 40;

function addMove(course: Float64Array, dt: number, [start, duration, distance, shape]: Move): void {
  for (let k = Math.floor(start / dt); k < course.length; k++)
    course[k] += distance * shape((k * dt - start) / duration);
}

/**
 * The path on which gains are tuned and tried, in m: slow and quick eased steps, a jump, ramps, swings and rests.
 * It ends with `MAX_HORIZON` samples that are only looked ahead to.
 */
export function trialCourse(dt: number, halfWidth: number): Float64Array {
  const course = new Float64Array(Math.round(COURSE_SECONDS / dt) + MAX_HORIZON);
  for (const move of MOVES) addMove(course, dt, move);
  return course.map((position) => halfWidth * position);
}

/** Brings a preview to step `k` of a course times `factor`, from the step before or, at 0, from nothing. */
export function slidePreview(preview: Preview, course: Float64Array, k: number, factor: number): void {
  preview.advance();
  for (let ahead = k === 0 ? 0 : preview.length - 1; ahead < preview.length; ahead++)
    preview.set(ahead, factor * course[Math.min(k + ahead, course.length - 1)]);
}

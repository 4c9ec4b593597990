// A stepper that loses steps, a horn that slips or a desk that is pushed changes which tilt is level.
import type { Series, Stretch } from "../../logs/log.js";
import { type BallFit, isLongEnough } from "../model/ball-fit.js";
import { rimRows } from "../rows/rim.js";
import { countRows, mapColumns } from "../rows/stretches.js";
import { accelerations, BEND_SPAN } from "./accelerations.js";

export interface Shift {
  /** Counted through all stretches. */
  row: number;
  /** In rad: how much more tilt it takes from there on to be level. */
  size: number;
}

/** In s: the changes that a level has no part in are taken over this time. */
const CHANGE_SPAN = 0.4;
/** In s: a level holds for at least this long. */
const SHORTEST_LEVEL = 2.5;
/** In rad: a smaller shift does no harm. */
const SMALLEST_SHIFT = 0.004;
/** A shift is at least this many times its standard error. */
const SURE = 5;
const MOST_SHIFTS = 20;

/** Each column less its value a moment before. The ball answers these as it does the tilt, whatever the level. */
export function changes(stretches: readonly Series[], dt: number): Series[] {
  const span = Math.round(CHANGE_SPAN / dt);
  return stretches
    .map((series) => mapColumns(series, (values) => values.subarray(span).map((now, k) => now - values[k])))
    .filter((series) => isLongEnough(series, dt));
}

/** For each row, the tilt that the ball takes for level, in rad. NaN where it cannot be told. */
function levelsSeen(stretches: readonly Series[], fit: BallFit, dt: number): Float64Array {
  const span = Math.ceil(BEND_SPAN / dt);
  const levels = new Float64Array(countRows(stretches)).fill(NaN);
  const touches = rimRows(stretches, dt);
  let start = 0;
  stretches.forEach((series, i) => {
    const { seen, explained } = accelerations(series, fit, dt);
    levels.set(
      seen.map((value, k) => (explained[k] - value) / fit.ball.ballGain),
      start,
    );
    for (const row of touches[i]) levels.fill(NaN, Math.max(0, start + row - span), start + row + span + 1);
    start += series.position.length;
  });
  return levels;
}

/** The count, sum and sum of squares of any span of a series, without its NaNs. */
function spans(values: Float64Array): (from: number, to: number) => number[] {
  const totals = [0, 1, 2].map((power) => {
    const total = new Float64Array(values.length + 1);
    values.forEach((value, k) => (total[k + 1] = total[k] + (Number.isNaN(value) ? 0 : value ** power)));
    return total;
  });
  return (from, to) => totals.map((total) => total[to] - total[from]);
}

/** Where the level steps, going by a fit that it did not mislead. */
export function findShifts(stretches: readonly Series[], fit: BallFit, dt: number): Shift[] {
  const levels = levelsSeen(stretches, fit, dt);
  const over = spans(levels);
  const step = (from: number, row: number, to: number): { size: number; gain: number; sure: boolean } => {
    const [[before, sumBefore], [after, sumAfter]] = [over(from, row), over(row, to)];
    if (Math.min(before, after) * dt < SHORTEST_LEVEL) return { size: 0, gain: 0, sure: false };
    const size = sumAfter / after - sumBefore / before;
    const gain = (size ** 2 * before * after) / (before + after);
    const variance = (over(from, to)[2] - sumBefore ** 2 / before - sumAfter ** 2 / after) / (before + after);
    // Rows within one span of each other are no separate evidence.
    const sure = Math.abs(size) >= SMALLEST_SHIFT && gain > (SURE ** 2 * variance * BEND_SPAN) / dt;
    return { size, gain, sure };
  };
  const bestRow = (from: number, to: number): number => {
    let [best, most] = [from, 0];
    for (let row = from; row < to; row++) {
      const { gain } = step(from, row, to);
      if (gain > most) [best, most] = [row, gain];
    }
    return best;
  };

  // Halve each span at its clearest step. One among several need not be sure yet, so the unsure ones go afterwards.
  let bounds = [0, levels.length];
  for (let count = 0; count < bounds.length && bounds.length <= MOST_SHIFTS + 1;) {
    count = bounds.length;
    const known = bounds;
    bounds = known.flatMap((from, i) => {
      const row = i + 1 < known.length ? bestRow(from, known[i + 1]) : from;
      return row > from && Math.abs(step(from, row, known[i + 1]).size) >= SMALLEST_SHIFT / 2
        ? [from, row]
        : [from];
    });
  }
  for (let i = 1; i < bounds.length - 1;) {
    bounds[i] = bestRow(bounds[i - 1], bounds[i + 1]);
    if (step(bounds[i - 1], bounds[i], bounds[i + 1]).sure) i++;
    else {
      bounds.splice(i, 1);
      i = Math.max(1, i - 1);
    }
  }
  const late = Math.round(fit.lag / dt);
  return bounds
    .slice(1, -1)
    .map((row, i) => ({ row: row - late, size: step(bounds[i], row, bounds[i + 2]).size }));
}

/** The stretches as they would be if the last level had held from the start. */
export function atLastLevel(
  stretches: readonly Stretch[],
  shifts: readonly Shift[],
  servo: boolean,
): Stretch[] {
  const tilt = servo ? "command" : "angle";
  let start = 0;
  return stretches.map((series) => {
    const values = series[tilt].slice();
    for (const { row, size } of shifts)
      for (let k = Math.min(values.length, row - start) - 1; k >= 0; k--) values[k] += size;
    start += values.length;
    return { ...series, [tilt]: values };
  });
}

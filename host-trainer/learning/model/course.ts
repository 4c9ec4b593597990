import { MAX_HORIZON } from "../../../shared/gains.js";
import { ease } from "../../../shared/numbers.js";
import { sum, within } from "../vectors.js";

type Shape = (fraction: number) => number;
const jump: Shape = (fraction) => Number(fraction > 0);
const ramp: Shape = (fraction) => within(fraction, 0, 1);

/** Moves, as [start in s, duration in s, distance in half widths, shape]. They end where they began. */
const MOVES: readonly (readonly [number, number, number, Shape])[] = [
  [2, 1.2, 0.45, ease],
  [6, 1.6, -0.9, ease],
  [10.5, 0.8, 0.55, ease],
  [14, 1, -0.2, jump],
  [17.5, 1.5, 0.5, ramp],
  [20.5, 2.5, -0.8, ramp],
  [24.5, 1, 0.4, ease],
];
/** Swings, as [start in s, periods, period in s, amplitude in half widths]. */
const SWINGS = [
  [27.5, 1, 5, 0.25],
  [32.5, 2, 2.75, 0.15],
] as const;
const DURATION = 40;

function positionAt(seconds: number): number {
  const moves = MOVES.map(
    ([start, duration, distance, shape]) => distance * shape((seconds - start) / duration),
  );
  const swings = SWINGS.map(([start, periods, period, amplitude]) => {
    return amplitude * (1 - Math.cos(2 * Math.PI * within((seconds - start) / period, 0, periods)));
  });
  return sum(moves) + sum(swings);
}

/**
 * The path on which gains are tuned and tried, in m: slow and quick eased steps, a jump, ramps, swings and rests.
 * It ends with `MAX_HORIZON` samples that are only looked ahead to.
 */
export function trialCourse(dt: number, halfWidth: number): Float64Array {
  const length = Math.round(DURATION / dt) + MAX_HORIZON;
  return Float64Array.from({ length }, (_, k) => halfWidth * positionAt(k * dt));
}

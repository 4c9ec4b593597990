import type { Series } from "../../logs/log.js";
import { bends } from "../../logs/statistics.js";
import { type BallFit, isLongEnough, unexplained } from "../model/ball-fit.js";
import { leadInRows } from "../model/lead-in.js";

/** In s: the ball's acceleration is taken over this time to each side, which leaves little of the sensor's noise. */
export const BEND_SPAN = 0.2;

/** For each row, in m/s²: the ball's acceleration, and the part that a fit puts down to the tilt. NaN near the ends. */
export function accelerations(
  series: Series,
  fit: BallFit,
  dt: number,
): Record<"seen" | "explained", Float64Array> {
  const { position } = series;
  const span = Math.ceil(BEND_SPAN / dt);
  const accelerationOf = (values: Float64Array): Float64Array =>
    bends(values, span)
      .map((bend) => bend / (span * dt) ** 2)
      .fill(NaN, 0, leadInRows(dt) + span);
  const seen = accelerationOf(position);
  const rest = isLongEnough(series, dt) ? accelerationOf(unexplained(series, fit, dt)) : seen.map(() => NaN);
  return { seen, explained: seen.map((value, k) => value - rest[k]) };
}

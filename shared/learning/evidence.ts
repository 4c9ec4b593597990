// What tells sound transitions from those that cannot be learned from. It assumes no physics.
import { type Layout, USUAL_STEP } from "./layout.js";
import type { Predictor } from "./predictor.js";
import type { Response } from "./response.js";

/** A law must stay stable with this share more, and less, actuator gain. */
export const GAIN_MARGIN = 0.25;
/** Three standard errors of the command's effect must fit within that. */
export const MAX_UNCERTAINTY = GAIN_MARGIN / 3;
/** The least share of the command's standard deviation that must be news. A motor's friction hides much of it. */
export const MIN_SURPRISE = Object.freeze({ servo: 0.04, motor: 0.15 });
/** A ball that seems to return by itself more strongly than this was returned by the feedback in the recording. */
export const MAX_TETHER = 0.12;
/** In rad/s. */
const SWING = 3;

/**
 * The standard error of the effect of some signals, as a share of that effect. `without` and `withThem` are the squared
 * errors of two predictions over `rows` transitions.
 */
export function uncertaintyOf(
  { size, filters }: Pick<Layout, "size" | "filters">,
  rows: number,
  signals: number,
  without: number,
  withThem: number,
): number {
  const variance = withThem / Math.max(1, rows - size);
  // Any weight explains one variance by chance.
  const explained = without - withThem - signals * (filters + 1) * variance;
  return explained > 0 ? Math.sqrt(variance / explained) : Infinity;
}

/** The share of the command's standard deviation that is news, from its squared errors with and without the past. */
export function surpriseOf(dt: number, withPast: number, without: number): number {
  // A shorter step brings less news.
  return Math.sqrt((withPast / without) * Math.max(1, USUAL_STEP / dt));
}

/** How strongly a predictor ties the ball to one place, beside the ball's own inertia in a swing. */
export function tetherOf(predictor: Predictor, response: Response): number {
  response.tune(SWING * predictor.layout.dt);
  const { real, imaginary } = response.inertia(predictor.weights[0], 0, response.own);
  return Math.abs(predictor.steady(0, 0)) / Math.hypot(real, imaginary);
}

/** In rad/s: well shaken, and slow for a servo. */
export const SWING_RATE = 4;

/** The ball's acceleration for each unit of tilt, in m/s² per rad, from a response that was probed at `SWING_RATE`. */
export function ballGainOf({ ball, plate }: Response): number {
  return (SWING_RATE * SWING_RATE * ball.size) / plate.size;
}

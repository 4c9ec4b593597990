// Thresholds that several files judge by. One that a single file uses stands in that file.

// How far out the ball is, as `Outline.outward` counts: 0 in the middle, and 1 where it touches the rim.

/**
 * The ball may be touching the rim, since a calibration can be some percent out. Its movement then says nothing about
 * the tilt. With no rim, it is about to fall. No path goes this far.
 */
export const NEAR_RIM = 0.9;
/** The same under a steep tilt, which lifts the ball and so moves it in the picture. */
export const NEAR_RIM_WHEN_STEEP = 0.85;
/** The ball has reached the rim. A sensor's noise keeps this below 1. */
export const AT_RIM = 0.95;

/** A ball has moved once it is this share of the half width from where it lay. Less may be a sensor's noise. */
export const BALL_MOVE = 0.03;

/** In rad/s²: the most that is asked of a current-driven plate. A strong motor would whip its belt past the rate limit. */
export const MAX_MOTOR_ACCELERATION = 6;

/** The bandwidth, in rad/s, at which a ball is balanced with no learned gains. A higher one would ring at that lag. */
export function balancingBandwidth(lagSeconds: number): number {
  return Math.min(3, 0.5 / lagSeconds);
}

import { BALL_GAIN, clamp } from "../../shared/numbers.js";
import type { Tilt } from "../mechanisms/mechanism.js";

/** Keeps the ball near the axis's reference, with no learned gains. */
export interface BallController {
  /** Takes over. It goes on with the level that it has found if `shaking`. */
  reset(shaking: boolean): void;
  /** Sets the axis's command, with `shake` on top. */
  steer(shake: number): void;
}

// A PID from the ball's error to its acceleration, slow enough for half a second of delay.
const PROPORTIONAL = 0.6;
const DERIVATIVE = 1.3;
const INTEGRAL = 0.1;
/** Slight tilts are lost in backlash and friction, so they are made this much larger, up to a limit. */
const BOOST = 2;
const MAX_BOOST_RAD = 0.005;
/**
 * A ball that moves less than `STUCK_MOVE` in `STUCK_TIME` s, further than `STUCK_BEYOND` from where it should be,
 * is sticky or lies on a slope. The trim then turns at `FREEING_SPEED` rad/s. Distances are in half widths.
 */
const STUCK_MOVE = 0.02;
const STUCK_TIME = 1.5;
const STUCK_BEYOND = 0.25;
const FREEING_SPEED = 0.015;
/** The share of the angle limit that it steers with. */
const STEERING_TILT = 0.4;

/** For a rig of which nothing is known but its signs. It needs a rim. */
export class SlowPid implements BallController {
  readonly #tilt: Tilt;
  readonly #dt: number;
  readonly #maxTilt: number;
  #trim = 0;
  #stillAt = 0;
  #stillFor = 0;

  constructor(tilt: Tilt, angleLimit: number, dt: number) {
    this.#tilt = tilt;
    this.#dt = dt;
    this.#maxTilt = STEERING_TILT * angleLimit;
  }

  reset(shaking: boolean): void {
    if (!shaking) this.#trim = 0;
    this.#stillFor = 0;
  }

  steer(shake: number): void {
    const axis = this.#tilt.axis;
    // The trim looks for level, so it follows the ball's distance from the centre and not the wandering.
    const turn = this.#freeing() - (INTEGRAL * axis.position) / BALL_GAIN;
    this.#trim = clamp(this.#trim + turn * this.#dt, this.#maxTilt);
    const pull = PROPORTIONAL * (axis.reference - axis.position) - DERIVATIVE * axis.smoothVelocity;
    const tilt = pull / BALL_GAIN + clamp((BOOST * pull) / BALL_GAIN, MAX_BOOST_RAD);
    this.#tilt.steer(clamp(tilt + this.#trim, this.#maxTilt), shake);
  }

  /** How fast to turn the trim on account of a stuck ball, in rad/s. */
  #freeing(): number {
    const { position, reference, halfWidth } = this.#tilt.axis;
    this.#stillFor += this.#dt;
    if (Math.abs(position - this.#stillAt) > STUCK_MOVE * halfWidth) {
      this.#stillAt = position;
      this.#stillFor = 0;
    }
    const stuck = this.#stillFor > STUCK_TIME && Math.abs(reference - position) > STUCK_BEYOND * halfWidth;
    return stuck ? Math.sign(reference - position) * FREEING_SPEED : 0;
  }
}

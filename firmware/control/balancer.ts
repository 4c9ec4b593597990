import { BALL_GAIN, clamp } from "../../shared/numbers.js";
import { balancingBandwidth, NEAR_RIM } from "../../shared/thresholds.js";
import type { Tilt } from "../mechanisms/mechanism.js";
import type { Ball } from "./ball.js";
import type { BallController } from "./ball-controller.js";
import type { PlateAxis } from "./plate-axis.js";

const DAMPING_RATIO = 0.9;
/** The observer is this many times as quick. */
const OBSERVER = 2;
/** In rad/s: how fast the estimated slope may change. It is slower under a still ball, which a hand may hold. */
const SLOPE_SPEED = 0.06;
const STILL_SLOPE_SPEED = 0.01;
/** In m/s. */
const STILL_SPEED = 0.02;
/** The largest slope, and the largest tilt on top of it, in rad. */
const MAX_SLOPE = 0.11;
const MAX_PULL = 0.15;
/** The axis's trim follows the slope over this many s. */
const TRIM_TIME = 1;

/**
 * Holds the ball firmly enough for a plate with no rim. It needs the lag that setup measured, which it treats as two
 * equal time constants. An observer follows the ball, and the slope that is left when the plate should be level. The
 * feedback acts on where the tilts that are still under way will have taken the ball.
 */
export class Balancer implements BallController {
  readonly tilt: Tilt;
  readonly #ball: Ball;
  readonly #dt: number;
  readonly #tiltSpeed: number;
  readonly #following: number;
  /** In rad per m, per m/s, and per rad of the two tilts that are under way. */
  readonly #stiffness: number;
  readonly #onVelocity: number;
  readonly #onEarly: number;
  readonly #onLate: number;
  /** The observer's corrections per m of surprise. */
  readonly #toPosition: number;
  readonly #toVelocity: number;
  readonly #toSlope: number;
  #trail = -1;
  #trimShare: number;
  #position = 0;
  #velocity = 0;
  #slope = 0;
  /** The tilt after the first time constant, and after both. */
  #early = 0;
  #late = 0;
  /** Whether all of those have been moved on to the next step. */
  #predicted = false;

  /** `tiltSpeed` is in rad/s. */
  constructor(tilt: Tilt, ball: Ball, lag: number, dt: number, tiltSpeed = Infinity) {
    const bandwidth = balancingBandwidth(lag);
    const pole = Math.exp(-OBSERVER * bandwidth * dt);
    this.tilt = tilt;
    this.#ball = ball;
    this.#dt = dt;
    this.#tiltSpeed = tiltSpeed;
    this.#trimShare = dt / TRIM_TIME;
    this.#following = Math.min(1, dt / (lag / 2 + dt / 2));
    this.#stiffness = bandwidth ** 2 / BALL_GAIN;
    this.#onVelocity = (2 * DAMPING_RATIO * bandwidth) / BALL_GAIN + this.#stiffness * lag;
    this.#onEarly = DAMPING_RATIO * bandwidth * lag;
    this.#onLate = this.#onEarly + ((bandwidth * lag) / 2) ** 2;
    this.#toPosition = 1 - pole ** 3;
    this.#toVelocity = (1.5 * (1 - pole) ** 2 * (1 + pole)) / dt;
    this.#toSlope = (1 - pole) ** 3 / (dt * dt * BALL_GAIN);
  }

  /** The ball's speed, in m/s. */
  get velocity(): number {
    return this.#velocity;
  }

  /** Shaking `keepsTrim`, so that a log's commands are all that moves the plate. */
  reset(keepsTrim: boolean): void {
    this.#trail = -1;
    this.#trimShare = keepsTrim ? 0 : this.#dt / TRIM_TIME;
  }

  steer(shake: number): void {
    const { tilt } = this;
    const { axis } = tilt;
    if (this.#trail === this.#ball.trailNumber) this.#observe(axis);
    else this.#pickUp();
    this.#predicted = false;
    const slope = this.#slope;
    let pull =
      this.#stiffness * (axis.reference - this.#position) -
      this.#onVelocity * this.#velocity -
      this.#onEarly * (this.#early + slope) -
      this.#onLate * (this.#late + slope);
    pull = pull > MAX_PULL ? MAX_PULL : pull < -MAX_PULL ? -MAX_PULL : pull;
    const trim = (axis.trim -= (slope + axis.trim) * this.#trimShare);
    tilt.steer(pull - slope - trim, shake, this.#tiltSpeed);
  }

  /** Moves the observer on to the next step. Called once the command is applied, it spares that step the work. */
  predict(): void {
    const dt = this.#dt;
    const early = this.#early;
    const late = this.#late;
    const following = this.#following;
    this.#early += (this.tilt.sentTo - early) * following;
    this.#late += ((early + this.#early) / 2 - late) * following;
    const gained = BALL_GAIN * ((late + this.#late) / 2 + this.#slope) * dt;
    this.#position += (this.#velocity + gained / 2) * dt;
    this.#velocity += gained;
    this.#predicted = true;
  }

  #pickUp(): void {
    const axis = this.tilt.axis;
    this.#trail = this.#ball.trailNumber;
    this.#position = axis.position;
    this.#velocity = axis.velocity;
    this.#slope = -axis.trim;
    this.#early = this.#late = this.tilt.sentTo;
  }

  #observe({ position, velocity, halfWidth }: PlateAxis): void {
    if (!this.#predicted) this.predict();
    const surprise = position - this.#position;
    this.#position += this.#toPosition * surprise;
    this.#velocity += this.#toVelocity * surprise;
    if ((position < 0 ? -position : position) > NEAR_RIM * halfWidth) return;
    const learning = (velocity < 0 ? -velocity : velocity) < STILL_SPEED ? STILL_SLOPE_SPEED : SLOPE_SPEED;
    const slope = this.#slope + clamp(this.#toSlope * surprise, learning * this.#dt);
    this.#slope = slope > MAX_SLOPE ? MAX_SLOPE : slope < -MAX_SLOPE ? -MAX_SLOPE : slope;
  }
}

import { BALL_GAIN, clamp } from "../../shared/numbers.js";
import { NEAR_RIM } from "../../shared/thresholds.js";
import type { Tilt } from "../mechanisms/mechanism.js";

/** The ball is slowed by this share of its speed a second, with at most this share of the angle limit. */
const BRAKING = 1.6;
const STEEPEST = 0.3;
/** A ball is calm below this many half widths a second, and below this many m/s. */
const CALM_SHARE = 0.5;
const CALM_SPEED = 0.15;
/** It must stay so for this long, in s. After `PATIENCE` it is as calm as it will get. */
const CALM_TIME = 0.3;
const PATIENCE = 6;
/** A ball that would come to rest beyond this many half widths is rolled inward. */
const CLEAR = 0.6;
/** The tilt that rolls it inward, in rad, and its growth in rad/s, for a sticky ball or a level that has moved. */
const PULL = 0.025;
const PULL_GROWTH = 0.01;

/** Calms the ball on one axis, before a law takes over. */
export interface Catching {
  readonly done: boolean;
  /** Whether the rim may be pushing the ball. */
  readonly atRim: boolean;
  /** With `levelKnown`, it need not look for the level. */
  reset(levelKnown: boolean): void;
  step(): void;
  /** After each step, once the motors have their commands. */
  prepare(): void;
}

/**
 * Brakes the ball on one axis, gently. Learned gains would fight a fast ball, or its bounce off the rim, hard
 * enough to trip the plate's limits, and homing always sets it rolling.
 *
 * With `clearsRim` it also rolls the ball off the rim. The full law would take the rim's push for a leaning desk, and
 * tilt into it.
 */
export class Catcher implements Catching {
  readonly #tilt: Tilt;
  readonly #steepest: number;
  readonly #calmSpeed: number;
  readonly #dt: number;
  readonly #clearsRim: boolean;
  #time = 0;
  #calmFor = 0;
  #outside = false;

  constructor(tilt: Tilt, angleLimit: number, dt: number, clearsRim: boolean) {
    this.#tilt = tilt;
    this.#clearsRim = clearsRim;
    this.#steepest = STEEPEST * angleLimit;
    this.#calmSpeed = Math.min(CALM_SPEED, CALM_SHARE * tilt.axis.halfWidth);
    this.#dt = dt;
  }

  get done(): boolean {
    return this.#calmFor >= CALM_TIME || this.#time >= PATIENCE;
  }

  /** Whether the rim may be pushing a ball that it is still rolling inward. */
  get atRim(): boolean {
    const { position, halfWidth } = this.#tilt.axis;
    return this.#clearsRim && this.#time < PATIENCE && Math.abs(position) > NEAR_RIM * halfWidth;
  }

  reset(): void {
    this.#time = this.#calmFor = 0;
  }

  step(): void {
    const { position, halfWidth, smoothVelocity: velocity } = this.#tilt.axis;
    const rest = position + velocity / BRAKING;
    const outside = (this.#outside = this.#clearsRim && (rest < 0 ? -rest : rest) > CLEAR * halfWidth);
    const pull = outside ? (rest < 0 ? -1 : 1) * (PULL + PULL_GROWTH * this.#time) : 0;
    this.#tilt.steer(clamp((-BRAKING * velocity) / BALL_GAIN - pull, this.#steepest));
  }

  prepare(): void {
    const calm = !this.#outside && Math.abs(this.#tilt.axis.smoothVelocity) < this.#calmSpeed;
    this.#time += this.#dt;
    // A noisy sighting sets the count back a little, and not to the start.
    this.#calmFor = Math.max(0, Math.min(CALM_TIME, this.#calmFor + (calm ? this.#dt : -this.#dt)));
  }
}

import { BALL_GAIN, clamp } from "../../shared/numbers.js";
import type { TiltController } from "./tilt-controller.js";

/** The ball is slowed by this share of its speed a second, with at most this share of the angle limit. */
const BRAKING = 1.6;
const STEEPEST = 0.3;
/** A ball is calm below this many half widths a second, and below this many m/s. */
const CALM_SHARE = 0.5;
const CALM_SPEED = 0.15;
/** It must stay so for this long, in s. After `PATIENCE` it is as calm as it will get. */
const CALM_TIME = 0.3;
const PATIENCE = 6;

/**
 * Brakes the ball on one axis, gently. Learned gains would fight a fast ball, or its bounce off the rim, hard
 * enough to trip the plate's limits, and homing always sets it rolling.
 */
export class Catcher {
  readonly #tilt: TiltController;
  readonly #steepest: number;
  readonly #calmSpeed: number;
  readonly #dt: number;
  #time = 0;
  #calmFor = 0;

  constructor(tilt: TiltController, angleLimit: number, dt: number) {
    this.#tilt = tilt;
    this.#steepest = STEEPEST * angleLimit;
    this.#calmSpeed = Math.min(CALM_SPEED, CALM_SHARE * tilt.axis.halfWidth);
    this.#dt = dt;
  }

  get done(): boolean {
    return this.#calmFor >= CALM_TIME || this.#time >= PATIENCE;
  }

  reset(): void {
    this.#time = this.#calmFor = 0;
  }

  step(): void {
    const velocity = this.#tilt.axis.smoothVelocity;
    this.#tilt.steer(clamp((-BRAKING * velocity) / BALL_GAIN, this.#steepest));
    this.#time += this.#dt;
    // A noisy sighting sets the count back a little, and not to the start.
    this.#calmFor = Math.max(
      0,
      this.#calmFor + (Math.abs(velocity) < this.#calmSpeed ? this.#dt : -this.#dt),
    );
    if (this.#calmFor > CALM_TIME) this.#calmFor = CALM_TIME;
  }
}

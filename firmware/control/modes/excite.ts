import { BALL_GAIN, clamp } from "../../../shared/numbers.js";
import { Random } from "../../../shared/random.js";
import type { Plate } from "../plate.js";
import type { TiltController } from "../tilt-controller.js";
import type { Mode, Outcome } from "./mode.js";

// A PID from the ball's error to its acceleration, slow enough for half a second of delay.
const PROPORTIONAL = 0.6;
const DERIVATIVE = 1.3;
const INTEGRAL = 0.1;
/** Slight tilts are lost in backlash and friction, so they are made this much larger, by at most so many rad. */
const BOOST = 2;
const MAX_BOOST = 0.005;
/**
 * A ball that moves less than `STUCK_MOVE` in `STUCK_TIME` s, further than `STUCK_BEYOND` from where it should be,
 * is sticky or lies on a slope. The trim then turns at `FREEING_SPEED` rad/s. Distances are in half widths.
 */
const STUCK_MOVE = 0.02;
const STUCK_TIME = 1.5;
const STUCK_BEYOND = 0.25;
const FREEING_SPEED = 0.015;
/** The ball is sent to a new place every so many seconds, within this share of the half width. */
const WANDER_TIME = 3;
const WANDER = 0.35;
/** A pulse moves the ball by at most this share of the half width, and none starts beyond `CALM_BEYOND`. */
const PULSE_TRAVEL = 0.2;
const CALM_BEYOND = 0.65;
/** The four beats of a pulse leave the ball where it was, at the speed it had. */
const BEATS = Object.freeze([1, -1, -1, 1]);
/** Noise on top of the pulses, as a share of the largest. */
const DITHER = 0.3;
/** The shares of the angle limit for steering and for shaking, and the share of the command limit for shaking. */
const STEERING_TILT = 0.4;
const SHAKE_TILT = 0.2;
const SHAKE_COMMAND = 0.45;

/** Keeps the ball on one axis while shaking it. */
class Pilot {
  readonly #tilt: TiltController;
  readonly #random: Random;
  readonly #dt: number;
  readonly #maxTilt: number;
  readonly #maxShake: number;
  #trim = 0;
  #stillAt = 0;
  #stillFor = 0;
  #wanderLeft = 0;
  #beatSteps = 1;
  #pulseStep = Infinity;
  #pulse = 0;

  constructor(tilt: TiltController, random: Random, { dt, settings }: Plate) {
    const angleLimit = settings["limits.angle"];
    this.#tilt = tilt;
    this.#random = random;
    this.#dt = dt;
    this.#maxTilt = STEERING_TILT * angleLimit;
    this.#maxShake =
      settings["tilt.shake"] *
      Math.min(SHAKE_TILT * angleLimit, (SHAKE_COMMAND * tilt.axis.limit) / tilt.stiffness);
  }

  /** Shaking goes on with the level that holding the ball has found. */
  enter(shaking: boolean): void {
    if (!shaking) this.#trim = 0;
    this.#tilt.axis.reference = this.#stillFor = 0;
    this.#wanderLeft = WANDER_TIME;
    this.#pulseStep = Infinity;
  }

  step(shaking: boolean): void {
    const axis = this.#tilt.axis;
    if (shaking && (this.#wanderLeft -= this.#dt) < 0) {
      this.#wanderLeft = WANDER_TIME;
      axis.reference = axis.halfWidth * this.#random.uniform(-WANDER, WANDER);
    }
    // The trim looks for level, so it follows the ball's distance from the centre and not the wandering.
    const turn = this.#freeing() - (INTEGRAL * axis.position) / BALL_GAIN;
    this.#trim = clamp(this.#trim + turn * this.#dt, this.#maxTilt);
    const pull = PROPORTIONAL * (axis.reference - axis.position) - DERIVATIVE * axis.smoothVelocity;
    const tilt = pull / BALL_GAIN + clamp((BOOST * pull) / BALL_GAIN, MAX_BOOST);
    this.#tilt.steer(clamp(tilt + this.#trim, this.#maxTilt), shaking ? this.#shake() : 0);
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

  #shake(): number {
    const random = this.#random;
    if (this.#pulseStep >= BEATS.length * this.#beatSteps) {
      const { position, halfWidth } = this.#tilt.axis;
      this.#pulseStep = 0;
      this.#beatSteps = Math.ceil(random.uniform(0.05, 0.4) / this.#dt);
      const room = (PULSE_TRAVEL * halfWidth) / (BALL_GAIN * (this.#beatSteps * this.#dt) ** 2);
      const size = Math.abs(position) > CALM_BEYOND * halfWidth ? 0 : Math.min(room, this.#maxShake);
      this.#pulse = size * random.uniform(0.5, 1) * (random.uniform() < 0.5 ? -1 : 1);
    }
    const beat = BEATS[Math.floor(this.#pulseStep++ / this.#beatSteps)];
    return beat * this.#pulse + this.#maxShake * random.uniform(-DITHER, DITHER);
  }
}

/** Automatic excitation, which needs no gains. With argument 0 it only holds the ball near the centre. */
export class Excite implements Mode {
  readonly #plate: Plate;
  readonly #pilots: readonly Pilot[];
  #shaking = false;

  constructor(plate: Plate) {
    const random = new Random(1);
    this.#plate = plate;
    this.#pilots = plate.tilts.map((tilt) => new Pilot(tilt, random, plate));
  }

  enter(argument: number): void {
    this.#shaking = argument !== 0;
    this.#pilots[0].enter(this.#shaking);
    this.#pilots[1].enter(this.#shaking);
  }

  step(): Outcome {
    if (this.#plate.ball.known) for (let i = 0; i < 2; i++) this.#pilots[i].step(this.#shaking);
    else this.#plate.steerLevel();
    return "running";
  }
}

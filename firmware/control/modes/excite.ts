import { BALL_GAIN } from "../../../shared/numbers.js";
import { Random } from "../../../shared/random.js";
import type { Tilt } from "../../mechanisms/mechanism.js";
import { type BallController, SlowPid } from "../ball-controller.js";
import type { Plate } from "../plate.js";
import type { Mode, Outcome } from "./mode.js";

/** The ball is sent from place to place, within this share of the half width. */
const WANDER_SECONDS = 3;
const WANDER = 0.35;
/** A pulse moves the ball by at most this share of the half width, and none starts beyond `CALM_BEYOND`. */
const PULSE_TRAVEL = 0.2;
const CALM_BEYOND = 0.65;
/** The four beats of a pulse leave the ball where it was, at the speed it had. */
const BEATS = Object.freeze([1, -1, -1, 1]);
/** Noise on top of the pulses, as a share of the largest. */
const DITHER = 0.3;
/** The shares of the angle limit and of the command limit for shaking. */
const SHAKE_TILT = 0.2;
const SHAKE_COMMAND = 0.45;

/** Keeps the ball on one axis while shaking it. */
class AxisShaker {
  readonly #tilt: Tilt;
  readonly #controller: BallController;
  readonly #random: Random;
  readonly #dt: number;
  readonly #maxShake: number;
  #wanderLeft = 0;
  #beatSteps = 1;
  #pulseStep = Infinity;
  #pulse = 0;

  constructor(index: number, random: Random, { dt, settings, tilts, balancers }: Plate) {
    const tilt = tilts[index];
    const angleLimit = settings["limits.angle"];
    this.#tilt = tilt;
    this.#random = random;
    this.#dt = dt;
    this.#controller = balancers?.[index] ?? new SlowPid(tilt, angleLimit, dt);
    this.#maxShake =
      settings["tilt.shake"] *
      Math.min(SHAKE_TILT * angleLimit, (SHAKE_COMMAND * tilt.axis.limit) / tilt.stiffness);
  }

  enter(shaking: boolean): void {
    this.#controller.reset(shaking);
    this.#tilt.axis.reference = 0;
    this.#wanderLeft = WANDER_SECONDS;
    this.#pulseStep = Infinity;
  }

  step(shaking: boolean): void {
    const axis = this.#tilt.axis;
    if (shaking && (this.#wanderLeft -= this.#dt) < 0) {
      this.#wanderLeft = WANDER_SECONDS;
      axis.reference = axis.halfWidth * this.#random.uniform(-WANDER, WANDER);
    }
    this.#controller.steer(shaking ? this.#shake() : 0);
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
  readonly #shakers: readonly AxisShaker[];
  #shaking = false;

  constructor(plate: Plate) {
    const random = new Random(1);
    this.#plate = plate;
    this.#shakers = plate.tilts.map((_, i) => new AxisShaker(i, random, plate));
  }

  enter(argument: number): void {
    this.#shaking = argument !== 0;
    this.#shakers[0].enter(this.#shaking);
    this.#shakers[1].enter(this.#shaking);
  }

  step(): Outcome {
    if (this.#plate.ball.known) for (let i = 0; i < 2; i++) this.#shakers[i].step(this.#shaking);
    else this.#plate.steerLevel();
    return "running";
  }
}

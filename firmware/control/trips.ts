import type { Settings } from "../../shared/settings.js";
import type { PlateAxis } from "./plate-axis.js";

/** A plate must move this many rad before its current has been far from the holding current for so long. */
const PLATE_MOVE = 0.004;
const PLATE_PATIENCE = 0.4;
/** The holding current is the mean over the first so many seconds of standing still. */
const HOLDING_TIME = 0.2;
/** Jitter quicker than this, in s, moves no plate, and so does not count. */
const JITTER_TIME = 0.1;
/** "Far" as a share of the limit; a current near the limit is always far. */
const CURRENT_CHANGE = 0.3;
const CURRENT_TOP = 0.9;
/** With no encoder, the ball must move this share of the half width while a tilt pulls at it for so long. */
const BALL_MOVE = 0.03;
const BALL_PATIENCE = 2.5;
const PULLING_TILT = 0.02;
const AT_RIM = 0.85;

/** Watches one axis for what must stop the motors. */
export class AxisTrips {
  readonly #axis: PlateAxis;
  readonly #angleLimit: number;
  readonly #rateLimit: number;
  readonly #dt: number;
  readonly #smoothing: number;
  #stillAt = 0;
  #stillFor = 0;
  #holding = 0;
  /** The smoothed current. */
  #push = 0;
  #unanswered = 0;

  constructor(axis: PlateAxis, settings: Settings) {
    this.#axis = axis;
    this.#angleLimit = settings["limits.angle"];
    this.#rateLimit = settings["limits.rate"];
    this.#dt = settings["loop.stepMs"] / 1000;
    this.#smoothing = this.#dt / (this.#dt + JITTER_TIME);
  }

  /** Every tick. An unpowered plate rests on a stop, so the angle counts only once it has been levelled. */
  checkMotion(levelled: boolean): "rate" | "angle" | undefined {
    const { angle, rate } = this.#axis;
    if (rate > this.#rateLimit || -rate > this.#rateLimit) return "rate";
    return levelled && (angle > this.#angleLimit || -angle > this.#angleLimit) ? "angle" : undefined;
  }

  /** Starts the wait for an answer anew. */
  reset(): void {
    const { servo, angle, position, command } = this.#axis;
    this.#stillAt = servo ? position : angle;
    this.#stillFor = this.#unanswered = 0;
    this.#push = command;
  }

  /** Every step: whether the plate has ignored its motor for too long. `expected` is false if it may. */
  isUnresponsive(expected: boolean): boolean {
    const { servo, command, limit, angle, position, halfWidth } = this.#axis;
    const place = servo ? position : angle;
    if (!expected || Math.abs(place - this.#stillAt) > (servo ? BALL_MOVE * halfWidth : PLATE_MOVE)) {
      this.reset();
      return false;
    }
    if (servo) {
      // Pulls one way and the other cancel, and the rim may hold the ball against one.
      const pulling = Math.abs(command) > PULLING_TILT && Math.sign(command) * position < AT_RIM * halfWidth;
      if (pulling) this.#unanswered += Math.sign(command) * this.#dt;
      return Math.abs(this.#unanswered) > BALL_PATIENCE;
    }
    this.#stillFor += this.#dt;
    const push = (this.#push += (command - this.#push) * this.#smoothing);
    if (this.#stillFor <= HOLDING_TIME)
      this.#holding += ((command - this.#holding) * this.#dt) / this.#stillFor;
    const far = Math.abs(push - this.#holding) > CURRENT_CHANGE * limit;
    if (far || Math.abs(push) > CURRENT_TOP * limit) this.#unanswered += this.#dt;
    return this.#unanswered > PLATE_PATIENCE;
  }
}

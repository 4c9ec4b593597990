import type { PlateAxis } from "../control/plate-axis.js";

/** A plate must move this far before its current has been far from the holding current for `PATIENCE_SECONDS`. */
const PLATE_MOVE_RAD = 0.004;
const PATIENCE_SECONDS = 0.4;
/** The holding current is the mean over this first part of standing still. */
const HOLDING_SECONDS = 0.2;
/** While the encoder still counts, it follows the current over this time: a heavy ball changes it. */
const REBALANCING_SECONDS = 0.3;
/** Jitter quicker than this moves no plate, and so does not count. */
const JITTER_SECONDS = 0.1;
/** "Far", as a share of the limit. */
const CURRENT_CHANGE = 0.3;

/** A current-driven motor answers through its encoder. This notices one that does not, at currents too low for a stall. */
export class MotorWatch {
  readonly #axis: PlateAxis;
  readonly #dt: number;
  readonly #smoothing: number;
  #stillAt = 0;
  #stillFor = 0;
  #lastAngle = 0;
  #holding = 0;
  /** The smoothed current. */
  #push = 0;
  #unanswered = 0;

  constructor(axis: PlateAxis, dt: number) {
    this.#axis = axis;
    this.#dt = dt;
    this.#smoothing = dt / (dt + JITTER_SECONDS);
  }

  reset(): void {
    this.#stillAt = this.#axis.angle;
    this.#stillFor = this.#unanswered = 0;
    this.#push = this.#axis.command;
  }

  /** Every step, once the command is applied. */
  isUnresponsive(): boolean {
    const { command, limit, angle } = this.#axis;
    if (Math.abs(angle - this.#stillAt) > PLATE_MOVE_RAD) {
      this.reset();
      return false;
    }
    this.#stillFor += this.#dt;
    const push = (this.#push += (command - this.#push) * this.#smoothing);
    if (this.#stillFor <= HOLDING_SECONDS)
      this.#holding += ((command - this.#holding) * this.#dt) / this.#stillFor;
    else if (angle !== this.#lastAngle)
      this.#holding += ((push - this.#holding) * this.#dt) / REBALANCING_SECONDS;
    this.#lastAngle = angle;
    if (Math.abs(push - this.#holding) > CURRENT_CHANGE * limit) this.#unanswered += this.#dt;
    return this.#unanswered > PATIENCE_SECONDS;
  }
}

// How much a recording has shown of each axis. It is a guide for the hand that tilts: `train` has the last word.
import type { AxisStep } from "../run.js";

/** A change of tilt counts if it is slower than noise, and quicker than a drift. */
const QUICK_SECONDS = 0.1;
const SLOW_SECONDS = 1;
/** A row counts in full from this change of tilt, and with the square of a smaller one. */
const LIVELY_TILT_RAD = 0.01;
/** The ball rolls while it swings by this share of the half width. */
const ROLLING = 0.01;
/** After a gap that is longer than the first, training cannot use the rows of the second. */
const BRIDGED_SECONDS = 0.13;
const LEAD_IN_SECONDS = 0.5;
/** Of rows that count in full. */
const ENOUGH_SECONDS = 10;

/** What a signal has done lately: its mean over `QUICK_SECONDS`, less its mean over `SLOW_SECONDS`. */
class Swing {
  #quick: number | undefined;
  #slow: number | undefined;

  next(value: number, dt: number): number {
    const toward = (mean: number | undefined, time: number): number =>
      value + ((mean ?? value) - value) * Math.exp(-dt / time);
    this.#quick = toward(this.#quick, QUICK_SECONDS);
    this.#slow = toward(this.#slow, SLOW_SECONDS);
    return this.#quick - this.#slow;
  }
}

/** Counts the time in which one axis's tilt changed while the ball rolled freely along it. */
export class Excitation {
  readonly #dt: number;
  readonly #halfWidth: number;
  readonly #servo: boolean;
  readonly #tilt = new Swing();
  readonly #position = new Swing();
  /** The ball's latest swing, fading, so that it still rolls as it turns round. */
  #rolled = 0;
  #gap = 0;
  #sinceGap = 0;
  #seconds = 0;

  constructor(dt: number, halfWidth: number, servo: boolean) {
    this.#dt = dt;
    this.#halfWidth = halfWidth;
    this.#servo = servo;
  }

  /** From 0 to 1, which is enough to learn from. */
  get share(): number {
    return Math.min(1, this.#seconds / ENOUGH_SECONDS);
  }

  /** `free` says that the ball is in view, and clear of the rim. */
  add({ position, angle, command }: AxisStep, free: boolean): void {
    const dt = this.#dt;
    const tilt = this.#tilt.next(this.#servo ? command : angle, dt);
    this.#gap = free ? 0 : this.#gap + dt;
    this.#sinceGap = this.#gap > BRIDGED_SECONDS ? 0 : this.#sinceGap + dt;
    if (!free) return;
    const swing = Math.abs(this.#position.next(position, dt));
    this.#rolled = Math.max(swing, this.#rolled * Math.exp(-dt / SLOW_SECONDS));
    if (this.#sinceGap > LEAD_IN_SECONDS && this.#rolled > ROLLING * this.#halfWidth)
      this.#seconds += dt * Math.min(1, (tilt / LIVELY_TILT_RAD) ** 2);
  }
}

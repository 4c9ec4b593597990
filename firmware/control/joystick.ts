import type { Input } from "../board.js";

/** A stick within this share of its throw is at rest. A cheap one springs back to no better than a tenth. */
const DEAD_BAND = 0.15;
/** A visitor has gone once it has been at rest for this long. */
const LINGER_SECONDS = 2;
/** One that stays within `STILL` of one place for this long is jammed, or has lost a wire. */
const STUCK_SECONDS = 60;
const STILL = 0.1;

/** Tells a visitor's hand from a joystick that is at rest, jammed or unplugged. */
export class Joystick {
  /** The deflection beyond the dead band, with a length of about 1 at full throw. */
  x = 0;
  y = 0;
  readonly #inputs: readonly Input[];
  readonly #dt: number;
  /** It counts only once it has been seen at rest. */
  #trusted = false;
  #idleFor = Infinity;
  #stillFor = 0;
  #stillX = 0;
  #stillY = 0;

  /** `inputs` are x and y. */
  constructor(inputs: readonly Input[], dt: number) {
    this.#inputs = inputs;
    this.#dt = dt;
  }

  reset(): void {
    this.#trusted = false;
    this.#idleFor = Infinity;
  }

  /** Every step. Returns whether a visitor is steering. */
  isInUse(): boolean {
    const x = 2 * this.#inputs[0].read() - 1;
    const y = 2 * this.#inputs[1].read() - 1;
    const square = x * x + y * y;
    const resting = square < DEAD_BAND * DEAD_BAND;
    if (resting) this.#trusted = true;
    if (resting || !this.#trusted) {
      this.x = this.y = this.#stillX = this.#stillY = 0;
      return (this.#idleFor += this.#dt) < LINGER_SECONDS;
    }
    const share = (1 - DEAD_BAND / Math.sqrt(square)) / (1 - DEAD_BAND);
    this.x = share * x;
    this.y = share * y;
    this.#idleFor = 0;
    const moveX = x - this.#stillX;
    const moveY = y - this.#stillY;
    if (moveX * moveX + moveY * moveY > STILL * STILL) {
      this.#stillX = x;
      this.#stillY = y;
      this.#stillFor = 0;
    } else if ((this.#stillFor += this.#dt) > STUCK_SECONDS) this.#trusted = false;
    return true;
  }
}

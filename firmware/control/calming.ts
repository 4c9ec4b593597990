import type { Preview } from "../../shared/preview.js";

/** The path stands still if it moves by less than this in the time ahead. */
const STILL_METRES = 0.0002;
const AHEAD_SECONDS = 0.4;
/** The ball rests while its error, smoothed with this time constant, is less than this. */
const RESTING_METRES = 0.0005;
/** Noise alone takes it past that now and then. It has strayed once it is this far off. */
const STRAYED_METRES = 0.0007;
const SMOOTHING_SECONDS = 0.12;
/** While calm, half of each change of the command is applied in this time. */
const HALF_LIFE_SECONDS = 0.04;
/** How long the ball must rest first. Whenever it strays while calm, the wait grows by the factor. */
const WAIT = Object.freeze({ least: 0.5, most: 60, factor: 4 });
/** Each second of calm takes this share off the wait again. */
const FORGIVING = 0.1;

/**
 * Smooths a servo axis's command while the ball rests on a still target, where the command is mostly the sensor's noise.
 * Sticky servos hunt on a smooth command, so it holds off for longer each time that the ball strays.
 */
export class Calming {
  /** The share of the next step's change from `lastCommand` that is held back. */
  heldShare = 0;
  lastCommand = 0;
  readonly #preview: Preview;
  readonly #dt: number;
  readonly #ahead: number;
  readonly #smoothing: number;
  readonly #calmShare: number;
  #error = 0;
  #restedSeconds = 0;
  /** Whether the calm is to blame if the ball now strays. */
  #wasCalm = false;
  #waitSeconds: number = WAIT.least;

  constructor(preview: Preview, dt: number) {
    this.#preview = preview;
    this.#dt = dt;
    this.#ahead = Math.min(preview.length - 1, Math.round(AHEAD_SECONDS / dt));
    this.#smoothing = dt / (dt + SMOOTHING_SECONDS);
    this.#calmShare = 0.5 ** (dt / HALF_LIFE_SECONDS);
  }

  restart(): void {
    this.heldShare = this.#restedSeconds = this.#error = 0;
    this.#waitSeconds = WAIT.least;
    this.#wasCalm = false;
  }

  /** Every step, with the next step's reference, and the last one's error and applied command. */
  update(reference: number, error: number, command: number): void {
    const move = this.#preview.at(this.#ahead) - reference;
    this.lastCommand = command;
    if (move > STILL_METRES || move < -STILL_METRES) {
      this.heldShare = this.#restedSeconds = 0;
      this.#error = error;
      this.#wasCalm = false;
      return;
    }
    const smooth = (this.#error += this.#smoothing * (error - this.#error));
    const wait = this.#waitSeconds;
    const distance = smooth < 0 ? -smooth : smooth;
    if (distance > RESTING_METRES) {
      this.heldShare = this.#restedSeconds = 0;
      if (this.#wasCalm && distance > STRAYED_METRES) {
        this.#waitSeconds = Math.min(WAIT.most, WAIT.factor * wait);
        this.#wasCalm = false;
      }
    } else if ((this.#restedSeconds += this.#dt) > wait) {
      this.#wasCalm = true;
      this.heldShare = this.#calmShare;
      if (wait > WAIT.least) this.#waitSeconds -= FORGIVING * this.#dt * wait;
    }
  }
}

import { BALL_GAIN, clamp } from "../../shared/numbers.js";
import type { Tilt } from "../mechanisms/mechanism.js";

/** The ball's place and the tilt each pass twice through a filter of this time, in s, which takes out a hand's tremor. */
const SMOOTHING_SECONDS = 0.1;
/** A ball ignores a tilt if it gains less than this share of the speed that it should. */
const IGNORING = 0.4;
/** The level is learned within this time, in s, but at no more than this many rad/s. */
const LEVEL_SECONDS = 0.5;
const LEVEL_SPEED = 0.02;

/** Compares the plate's tilt along one axis with what the ball does. Tilts are in rad, and include the trim. */
export class Obedience {
  readonly tilt: Tilt;
  /** The tilt as the sensor should by now show it, and the tilt that would explain the ball's acceleration. */
  given = 0;
  shown = 0;
  /** The ball's smoothed place and speed, in m and m/s. */
  place = 0;
  speed = 0;
  readonly #measured: boolean;
  readonly #seconds: number;
  readonly #smoothing: number;
  readonly #lagging: number;
  /** The tilt after the first half of the lag, and after both. */
  #early = 0;
  #late = 0;
  /** After the first of the two filters. */
  #halfGiven = 0;
  #halfPlace = 0;

  /** It is updated every so many `seconds`. The ball shows a tilt `lag` s after it was sent, or else `measured`. */
  constructor(tilt: Tilt, measured: boolean, lag: number, seconds: number) {
    this.tilt = tilt;
    this.#measured = measured;
    this.#seconds = seconds;
    this.#smoothing = seconds / (seconds + SMOOTHING_SECONDS);
    this.#lagging = Math.min(1, (2 * seconds) / (seconds + lag));
  }

  /** If the ball ignores a tilt that is more than `steep` beyond `from`: its sign. Otherwise 0. */
  ignored(from: number, steep: number): number {
    const pull = this.given - from;
    const sign = pull < 0 ? -1 : 1;
    const { shown } = this;
    return sign * (pull - shown) > steep && (shown < 0 ? -shown : shown) < IGNORING * sign * pull ? sign : 0;
  }

  /** With a ball that has just turned up. */
  restart(): void {
    const { position, smoothVelocity, level } = this.tilt.axis;
    this.given = this.#halfGiven = this.#early = this.#late = level;
    this.speed = smoothVelocity;
    this.#halfPlace = position - smoothVelocity * SMOOTHING_SECONDS;
    this.place = this.#halfPlace - smoothVelocity * SMOOTHING_SECONDS;
    this.shown = 0;
  }

  update(): void {
    const { tilt } = this;
    const { axis } = tilt;
    const smoothing = this.#smoothing;
    const seconds = this.#seconds;
    const lagged = (this.#late += (this.#early - this.#late) * this.#lagging);
    this.#early += ((this.#measured ? axis.angle : tilt.sentTo) - this.#early) * this.#lagging;
    this.given += ((this.#halfGiven += (lagged - this.#halfGiven) * smoothing) - this.given) * smoothing;
    const move =
      ((this.#halfPlace += (axis.position - this.#halfPlace) * smoothing) - this.place) * smoothing;
    const speed = move / seconds;
    this.place += move;
    this.shown = (speed - this.speed) / (seconds * BALL_GAIN);
    this.speed = speed;
  }

  /** After `update`, with a ball that is known to roll freely. */
  learnLevel(): void {
    const { axis } = this.tilt;
    axis.level += clamp((this.given - this.shown - axis.level) / LEVEL_SECONDS, LEVEL_SPEED) * this.#seconds;
  }
}

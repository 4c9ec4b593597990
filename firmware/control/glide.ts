import { MAX_PREVIEW } from "../../shared/full-gains.js";
import { BALL_GAIN } from "../../shared/numbers.js";
import type { Outline } from "../../shared/outline.js";
import type { Curve } from "../../shared/paths.js";
import { plateBudget } from "../../shared/plate-limits.js";
import type { Preview } from "../../shared/preview.js";
import type { Settings } from "../../shared/settings.js";

const LAGS = 5;
/**
 * However a target leaps about within a span of 1, lags of 1 s keep the way's second, third and fourth derivatives
 * below these. Each is half the integral of the size of that derivative of the chain's impulse response.
 */
const STEEPEST = Object.freeze([0.135, 0.147, 0.261]);
/** In s. No camera follows a quicker lag. */
const SHORTEST_LAG = 0.16;

/** A chain of equal lags that is slow enough for a rig. */
export class Lags {
  /** The share of its gap that a lag closes in a step. */
  readonly gain: number;
  /** How much of a leap has come through the whole chain after each number of steps. */
  readonly response = new Float64Array(MAX_PREVIEW);

  constructor({ halfWidths, playReach }: Outline, settings: Settings) {
    const span = 2 * playReach * Math.max(...halfWidths);
    const times = plateBudget(settings).map(
      (budget, i) => ((STEEPEST[i] * span) / (BALL_GAIN * budget)) ** (1 / (i + 2)),
    );
    this.gain = 1 - Math.exp(-settings["loop.stepMs"] / 1000 / Math.max(SHORTEST_LAG, ...times));
    const shares = new Float64Array(LAGS);
    for (let steps = 0; steps < MAX_PREVIEW; steps++) this.response[steps] = this.after(steps, shares);
  }

  /** Writes how much of a leap has come through each lag after `steps`, and returns the last. */
  after(steps: number, shares: Float64Array): number {
    const { gain } = this;
    let term = (1 - gain) ** steps;
    let share = 1;
    for (let i = 0; i < LAGS; i++) {
      shares[i] = share -= term;
      term *= (gain * (steps + i)) / (i + 1);
    }
    return share;
  }
}

/**
 * The way to a target that may move at any time, along one axis: the target seen through `Lags`. So the way is always
 * a mean of past targets, and stays on the plate. The lags run as far ahead as the law looks, and a move of the target
 * is added to all that it has been shown.
 */
export class Glide {
  readonly #lags: Lags;
  /** Each lag at the preview's last sample, and what a leap of 1 adds to that. */
  readonly #values = new Float64Array(LAGS);
  readonly #shares = new Float64Array(LAGS);
  #target = 0;

  constructor(lags: Lags) {
    this.#lags = lags;
  }

  /** Starts at rest in `place`, where the preview ends. */
  begin(place: number, preview: Preview): void {
    this.#values.fill((this.#target = place));
    this.#lags.after(preview.length - 1, this.#shares);
  }

  aim(target: number, preview: Preview): void {
    const leap = target - this.#target;
    if (leap === 0) return;
    this.#target = target;
    preview.add(this.#lags.response, leap);
    for (let i = 0; i < LAGS; i++) this.#values[i] += leap * this.#shares[i];
  }

  /** The preview's next sample, whatever the time. */
  readonly next: Curve = () => {
    const values = this.#values;
    const { gain } = this.#lags;
    let value = this.#target;
    for (let i = 0; i < LAGS; i++) {
      const last = values[i];
      values[i] = value = last + gain * (value - last);
    }
    return value;
  };
}

import { within } from "../../../learning/numerics/vectors.js";
import type { Unrest } from "./miss-spectrum.js";
import { STEP } from "./session.js";

/** Smoothing starts once the picture's unrest is this many times a sighting's usual noise. */
const CALM_RATIO = 2;
/** The time constant grows by this much each time that the unrest doubles, up to the longest. */
const SECONDS_PER_DOUBLING = 0.035;
const LONGEST_SECONDS = 0.12;

/**
 * Two low-pass stages between the steering and the arms. Jerky arms shake a springy camera or frame, and steering by
 * the shaken picture jerks them harder. So the more restless the picture, the more gently they move.
 */
export class Smoothing {
  /** Of each stage, in s. It is 0 on a calm rig. */
  timeConstant = 0;
  readonly #usualNoise: number;
  #halfway: readonly number[] | undefined;

  /** `usualNoise` is a sighting's standard deviation, in m. */
  constructor(usualNoise: number) {
    this.#usualNoise = usualNoise;
  }

  adapt({ swayVariance, noiseVariance }: Unrest): void {
    const ratio = Math.sqrt(noiseVariance + 2 * swayVariance) / (CALM_RATIO * this.#usualNoise);
    this.timeConstant = within(SECONDS_PER_DOUBLING * Math.log2(ratio), 0, LONGEST_SECONDS);
  }

  /** For when something else has moved the arms. */
  restart(): void {
    this.#halfway = undefined;
  }

  /** The arms' places in the next step, on their way from `places` to `wanted`. */
  next(places: readonly number[], wanted: readonly number[]): number[] {
    const share = 1 - Math.exp(-STEP / this.timeConstant);
    const toward = (from: readonly number[], to: readonly number[]): number[] =>
      from.map((place, arm) => place + share * (to[arm] - place));
    return toward(places, (this.#halfway = toward(this.#halfway ?? places, wanted)));
  }
}

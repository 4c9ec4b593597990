import { Random } from "../../../../shared/random.js";
import { tabulate } from "../../../learning/numerics/vectors.js";
import { STEP } from "./session.js";

/** The four beats of a pulse leave the ball where it was, at the speed it had. */
const BEATS = [1, -1, -1, 1];
const BEAT_SECONDS = [0.1, 0.26] as const;
/** All arms together move the ball by about this share of the half width, with at most this acceleration, in m/s². */
const TRAVEL = 0.22;
const MAX_ACCELERATION = 0.6;
/** No arm moves by more than this share of its travel. */
const LARGEST = 0.3;

/** Random pulses for each arm, from which their effects can be told apart. */
export class Prodding {
  readonly #random = new Random(1);
  readonly #room: number;
  /** For each arm, the rest of its pulse in m/s². */
  readonly #pulses: number[][] = [];

  constructor(halfWidth: number) {
    this.#room = TRAVEL * halfWidth;
  }

  /** Each arm's offset in the next step. `strengths` are in m/s² per share. */
  next(strengths: readonly number[]): number[] {
    return strengths.map((strength, arm) => {
      if (!this.#pulses.at(arm)?.length) this.#pulses[arm] = this.#pulse();
      const push = (this.#pulses[arm].shift() ?? 0) / Math.sqrt(strengths.length);
      return Math.sign(push) * Math.min(LARGEST, Math.abs(push) / strength);
    });
  }

  #pulse(): number[] {
    const steps = Math.round(this.#random.uniform(...BEAT_SECONDS) / STEP);
    const size =
      Math.min(MAX_ACCELERATION, this.#room / (steps * STEP) ** 2) * (this.#random.uniform() < 0.5 ? -1 : 1);
    return BEATS.flatMap((beat) => tabulate(steps, () => beat * size));
  }
}

import { hardnessOf, losesTo, roughnessAllowed, softened, tuningOf } from "../../shared/learning/feel.js";
import {
  type LapScore,
  paysOff,
  ROUGHNESS_AIM,
  shareOfTheWay,
  stiffestFor,
} from "../../shared/learning/stiffness.js";
import { isServoRig, type Settings } from "../../shared/settings.js";

/** Factors on the paper's weight for the ball's error. */
const SOFTEST = 1;
const RUNG = 3.17;
/** There is time for three trials, so the first is this share of the stiffest. */
const FIRST = 0.1;
/** Stiffnesses that differ by less than this factor are as good as the same. */
export const LEAST_STEP = 1.35;
/** Roughness grows about as this power of the stiffness. */
const ROUGHENING = 0.5;

/** Chooses the stiffnesses to try, and the best of them. */
export class Ladder {
  /** The best so far, or 0. */
  best = 0;
  /** Of its trial. */
  readonly score: LapScore = { error: Infinity, roughness: 0 };
  readonly #servo: boolean;
  readonly #stiffest: number;
  /** The feel's. A cost of the user's own is judged as a soft feel is. */
  readonly #hardness: number;
  /** The one stiffness that is left to try, for a soft feel or a cost of the user's own, or 0. */
  #only: number;
  #leastError = Infinity;
  /** The softest that was unstable or failed. */
  #ceiling = Infinity;
  /** What would be just smooth enough, going by the trials. */
  #smooth = Infinity;

  constructor(settings: Settings) {
    const { feel } = tuningOf(settings);
    this.#hardness = feel ? hardnessOf(feel) : -1;
    this.#only = feel ? 0 : 1;
    this.#stiffest = stiffestFor(settings);
    this.#servo = isServoRig(settings);
  }

  /** The stiffness to try next, or 0 if none is worth it. `trying` is that on trial, which is hoped to be good, or 0. */
  next(trying: number): number {
    const base = trying || this.best;
    const ceiling = this.#ceiling;
    if (this.#only) return base === 0 && ceiling > this.#only ? this.#only : 0;
    if (base === 0)
      return ceiling <= SOFTEST
        ? 0
        : Math.max(SOFTEST, Math.min(FIRST * this.#stiffest, ceiling / RUNG, this.#smooth));
    let next = Math.min(this.#stiffest, base * RUNG, trying ? Infinity : this.#smooth);
    if (next * LEAST_STEP > ceiling) next = Math.min(next, Math.sqrt(base * ceiling));
    return next > base * LEAST_STEP ? next : 0;
  }

  /** Once the normal feel is found: for a soft one, gives up the best for softer gains, and says so. */
  soften(): boolean {
    if (this.#hardness >= 0 || this.#only || !this.best) return false;
    this.#only = softened(this.best, this.#hardness);
    this.best = 0;
    this.#ceiling = Infinity;
    return true;
  }

  /** Whether the best lose to old gains with this score. */
  losesTo(old: LapScore): boolean {
    return losesTo(this.score, old, this.#hardness);
  }

  /** Notes gains that are unstable, or failed their trial. */
  reject(stiffness: number): void {
    this.#ceiling = Math.min(this.#ceiling, stiffness);
  }

  /** Notes gains that came through their trial, and says whether they are now the best. */
  judge(stiffness: number, { error, roughness }: LapScore): boolean {
    if (!this.#only && !this.#isBetter(stiffness, error, roughness)) return false;
    this.best = stiffness;
    this.#leastError = Math.min(this.#leastError, error);
    this.score.error = error;
    this.score.roughness = roughness;
    return true;
  }

  #isBetter(stiffness: number, error: number, measured: number): boolean {
    const { best, score } = this;
    const allowed = roughnessAllowed(this.#hardness);
    const roughness = measured / allowed;
    this.#smooth = stiffness * (ROUGHNESS_AIM / roughness) ** (1 / ROUGHENING);
    if (roughness > 1 && stiffness > SOFTEST) {
      if (best)
        this.#smooth = best * (stiffness / best) ** shareOfTheWay(score.roughness / allowed, roughness);
      this.reject(stiffness);
      return false;
    }
    if (paysOff(error / this.#leastError, roughness, this.#servo)) return true;
    this.reject(best);
    return false;
  }
}

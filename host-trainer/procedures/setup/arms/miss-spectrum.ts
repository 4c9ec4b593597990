import { quantile } from "../../../logs/statistics.js";
import { tabulate } from "../../../learning/numerics/vectors.js";

/** Lower frequencies are the ball's own motion, and the arms hardly stir higher ones. */
const HERTZ = tabulate(55, (i) => 1.2 + 0.2 * i);
/** A peak is compared with the frequencies this many places to each side. */
const FLANK = 4;
/** The time constants of each frequency's filter, and of the mean of its power. */
const FILTER_SECONDS = 0.6;
const MEAN_SECONDS = 3;
/** A longer gap between two sightings counts as this long. */
const LONGEST_GAP_SECONDS = 0.1;
/** Noise alone lifts the strongest frequency to about this many times the median power. */
const CHANCE_PEAK = 3;
/** A resonance has this many times the power of both its flanks, and moves the picture by at least this much. */
const MIN_PROMINENCE = 1.5;
const MIN_RESONANCE_METRES = 0.0004;
/** Chance makes higher peaks in a short time, so the prominence must be greater by this over the time. */
const CHANCE_SECONDS = 6;

/** What moves the ball's picture besides the ball. Variances are along each axis, in m². */
export interface Unrest {
  /** The strongest vibration, such as that of a swaying camera. */
  swayHertz: number;
  swayVariance: number;
  /** Of the rest, which is spread over all frequencies. */
  noiseVariance: number;
}

/** The running spectrum of how far the sightings miss the ball's expected place. */
export class MissSpectrum {
  /** Over the last few seconds. */
  unrest: Unrest = { swayHertz: HERTZ[FLANK], swayVariance: 0, noiseVariance: 0 };
  /** For each frequency: the cosine and the sine part along x, and then along y. */
  readonly #phasors = HERTZ.map(() => [0, 0, 0, 0]);
  readonly #powers = HERTZ.map(() => 0);
  /** The means, over all the time that the ball rolled freely, of each power and of its ratio to the median one. */
  readonly #meanPowers = HERTZ.map(() => 0);
  readonly #meanRatios = HERTZ.map(() => 0);
  #freeSeconds = 0;
  #lastTime = 0;
  #meanGap = LONGEST_GAP_SECONDS / 3;

  /** Takes a miss along x and y in m, seen at `time` s. `free` says that nothing but the plate touches the ball. */
  add(miss: readonly number[], time: number, free: boolean): void {
    const gap = Math.min(time - this.#lastTime, LONGEST_GAP_SECONDS);
    this.#lastTime = time;
    this.#meanGap += 0.05 * (gap - this.#meanGap);
    this.#phasors.forEach((parts, i) => {
      const phase = 2 * Math.PI * HERTZ[i] * time;
      const wave = [Math.cos(phase), Math.sin(phase)];
      let power = 0;
      for (let k = 0; k < parts.length; k++) {
        parts[k] += ((miss[k >> 1] * wave[k % 2] - parts[k]) * gap) / FILTER_SECONDS;
        power += parts[k] ** 2;
      }
      this.#powers[i] += ((power - this.#powers[i]) * gap) / MEAN_SECONDS;
    });
    const median = quantile(Float64Array.from(this.#powers), 0.5);
    const top = Math.max(...this.#powers.slice(FLANK));
    this.unrest = {
      swayHertz: HERTZ[this.#powers.indexOf(top, FLANK)],
      swayVariance: Math.max(0, top - CHANCE_PEAK * median),
      noiseVariance: (median * FILTER_SECONDS) / this.#meanGap,
    };
    if (!free || median === 0 || gap <= 0) return;
    const share = gap / (this.#freeSeconds += gap);
    this.#powers.forEach((power, i) => {
      this.#meanPowers[i] += share * (power - this.#meanPowers[i]);
      this.#meanRatios[i] += share * (power / median - this.#meanRatios[i]);
    });
  }

  /** The frequency at which the picture has kept ringing, if any. Noise, slack and blows make no narrow peak. */
  get resonanceHertz(): number | undefined {
    const ratios = this.#meanRatios;
    const prominences = ratios
      .slice(FLANK, -FLANK)
      .map((ratio, i) => ratio / Math.max(ratios[i], ratios[i + 2 * FLANK]));
    const prominence = Math.max(...prominences);
    const peak = prominences.indexOf(prominence) + FLANK;
    return prominence > MIN_PROMINENCE + CHANCE_SECONDS / this.#freeSeconds &&
      this.#meanPowers[peak] > MIN_RESONANCE_METRES ** 2
      ? HERTZ[peak]
      : undefined;
  }
}

import { ballGainOf, MAX_UNCERTAINTY, SWING_RATE, uncertaintyOf } from "../../shared/learning/evidence.js";
import { Job, once, type Stage } from "../../shared/learning/job.js";
import { featureCount, signalOf } from "../../shared/learning/layout.js";
import { choosingMemory } from "../../shared/learning/memory.js";
import { TransitionMoments } from "../../shared/learning/moments.js";
import type { Predictor } from "../../shared/learning/predictor.js";
import { Regression } from "../../shared/learning/regression.js";
import type { Response } from "../../shared/learning/response.js";
import { measuringTiming, type SensorDelay, splitLag, type Timing } from "../../shared/learning/timing.js";
import { takeOutFling } from "./fling.js";

/** What one axis's transitions say. */
export interface Fit extends Timing {
  /** The predictor's. Those past its memory are 0. */
  readonly weights: readonly Float64Array[];
  readonly filters: number;
  /** The ball's acceleration for each unit of tilt, in m/s² per rad. */
  readonly ballGain: number;
}

/** Fits a predictor to each axis's moments in turn, a slice at a time, and checks that it can be trusted. */
export class Fitter {
  /** One for each axis that has passed. */
  readonly fits: Fit[] = [];
  readonly #sources: readonly TransitionMoments[];
  readonly #predictor: Predictor;
  readonly #job: Job;
  readonly #timing = { servoLag: 0, delay: 0 };
  #filters = 0;
  #ballGain = 0;
  #size = 0;
  /** The squared error of a prediction that leaves the causes out. */
  #without = 0;
  #sound = true;
  #sensorDelay: SensorDelay | undefined;

  /** It works in `predictor` and `response`. */
  constructor(sources: readonly TransitionMoments[], predictor: Predictor, response: Response) {
    const moments = new TransitionMoments(predictor.layout);
    const regression = new Regression(predictor.layout.size);
    this.#sources = sources;
    this.#predictor = predictor;
    this.#job = new Job([
      once(() => moments.copy(sources[this.fits.length])),
      ...choosingMemory(regression, moments, (filters) => {
        this.#filters = filters;
        this.#size = featureCount(predictor.layout.outputs, filters);
      }),
      ...predictor.weights.flatMap((_, output) => this.#fitting(output, regression, moments)),
      // A plate on current-driven motors turns too slowly to fling the ball.
      { count: predictor.layout.outputs === 1 ? 1 : 0, run: () => takeOutFling(predictor, moments) },
      ...measuringTiming(predictor, response, this.#timing),
      response.probing(predictor, SWING_RATE * predictor.layout.dt),
      once(() => (this.#ballGain = ballGainOf(response))),
    ]);
  }

  /** A servo axis's lag is split by what is known of the sensor's delay. */
  restart(sensorDelay: SensorDelay): void {
    this.#sensorDelay = sensorDelay;
    this.fits.length = 0;
    this.#sound = true;
    this.#job.restart();
  }

  /** Does one slice, and says whether any are left. If an axis is then missing from `fits`, it did not pass. */
  step(): boolean {
    if (this.#job.step()) return true;
    if (!this.#sound) return false;
    const weights = this.#predictor.weights.map((row) => row.slice());
    const timing = this.#timing;
    if (this.#predictor.layout.outputs === 1)
      splitLag(timing.delay + timing.servoLag, this.#sensorDelay, timing);
    const { servoLag, delay } = timing;
    this.#job.restart();
    return (
      this.fits.push({ weights, filters: this.#filters, ballGain: this.#ballGain, servoLag, delay }) <
      this.#sources.length
    );
  }

  /** Predicts an output without the signals after it, which are its causes, and then with them. */
  #fitting(output: number, regression: Regression, moments: TransitionMoments): Stage[] {
    const { layout, weights } = this.#predictor;
    const projecting = regression.projecting(moments, layout.size + output);
    const weigh = (): void => {
      const memory = { size: this.#size, filters: this.#filters };
      const causes = layout.outputs - output;
      this.#sound &&=
        uncertaintyOf(memory, moments.rows, causes, this.#without, regression.residual()) <= MAX_UNCERTAINTY;
    };
    return [
      regression.factoring(
        moments,
        output,
        (feature) => feature < this.#size && signalOf(layout, feature) <= output,
      ),
      projecting,
      once(() => (this.#without = regression.residual())),
      regression.factoring(moments, output, (feature) => feature < this.#size),
      projecting,
      once(weigh),
      regression.solving(weights[output]),
    ];
  }
}

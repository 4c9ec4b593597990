import { addScaled, dotAt } from "../../shared/vectors.js";

/**
 * Recursive least squares that allocates nothing. Each weight starts at 0, give or take 1, and is never less sure than
 * that. Together they never grow beyond `limit`.
 */
export class RecursiveFit {
  readonly weights: Float64Array;
  /** The share of the weights' recent predictions that is more than their own uncertainty would give by chance. */
  trust = 0;
  #signal = 0;
  #doubt = 0;
  readonly #averaging: number;
  readonly #size: number;
  readonly #limit: number;
  readonly #forgetting: number;
  readonly #covariance: Float64Array;
  readonly #identity: Float64Array;
  readonly #gain: Float64Array;

  /** The weights are taken to hold for `memory` updates, and `trust` looks back over `recent` ones. */
  constructor(size: number, limit: number, memory: number, recent: number) {
    this.weights = new Float64Array(size);
    this.#size = size;
    this.#limit = limit;
    this.#forgetting = 1 / memory;
    this.#averaging = 1 / recent;
    this.#identity = new Float64Array(size * size);
    for (let i = 0; i < size; i++) this.#identity[i * (size + 1)] = 1;
    this.#covariance = this.#identity.slice();
    this.#gain = new Float64Array(size);
  }

  predict(features: Float64Array): number {
    return dotAt(this.weights, 0, features, 0, this.#size);
  }

  /** Takes in that what was `predicted` from the features was too large by `miss`, give or take a `variance`. */
  update(features: Float64Array, predicted: number, miss: number, variance: number): void {
    const { weights } = this;
    const size = this.#size;
    const covariance = this.#covariance;
    const gain = this.#gain;
    for (let i = 0; i < size; i++) gain[i] = dotAt(covariance, i * size, features, 0, size);
    const uncertainty = dotAt(gain, 0, features, 0, size);
    const signal = (this.#signal += this.#averaging * (predicted * predicted - this.#signal));
    const doubt = (this.#doubt += this.#averaging * (uncertainty - this.#doubt));
    this.trust = signal > doubt && doubt > 0 ? 1 - doubt / signal : 0;
    const share = 1 / (variance + uncertainty);
    addScaled(weights, 0, gain, 0, size, -share * miss);
    for (let i = 0; i < size; i++) addScaled(covariance, i * size, gain, 0, size, -share * gain[i]);
    addScaled(covariance, 0, covariance, 0, size * size, -this.#forgetting);
    addScaled(covariance, 0, this.#identity, 0, size * size, this.#forgetting);
    const square = dotAt(weights, 0, weights, 0, size);
    if (square > this.#limit * this.#limit) this.shrink(1 - this.#limit / Math.sqrt(square));
  }

  /** Takes that share off every weight. */
  shrink(share: number): void {
    addScaled(this.weights, 0, this.weights, 0, this.#size, -share);
  }
}

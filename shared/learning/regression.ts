import { once, type Stage } from "./job.js";
import { signalOf } from "./layout.js";
import type { TransitionMoments } from "./moments.js";

/**
 * Ridges, as shares of each feature's own square. The first settles what the data leaves open, as in a log with no
 * noise. The others are on what moves the ball, and on what moves the plate: an angle follows its current so closely
 * that the weights on the two could otherwise grow large and cancel, until friction or a push sets them apart.
 */
const RIDGE = 1e-8;
const CAUSE_RIDGES = Object.freeze([1e-3, 1e-4]);
/** The position is taken to have this much more noise than it shows, in m, or a computed log would give wild gains. */
const LEAST_NOISE = 1e-4;

/**
 * Least squares on moments, by a Cholesky factor that is built one row a slice. The factor of the first few features
 * is a part of the whole one, so it serves every length of memory.
 */
export class Regression {
  readonly #size: number;
  /** The lower triangle, row by row. A feature that is left out has a row of zeros. */
  readonly #factor: Float64Array;
  readonly #scratch: Float64Array;

  /** For up to `size` features. */
  constructor(size: number) {
    this.#size = size;
    this.#factor = new Float64Array((size * (size + 1)) / 2);
    this.#scratch = new Float64Array(size);
  }

  /** Factors the features for which `uses` holds, for predicting an output. */
  factoring(
    moments: TransitionMoments,
    output: number,
    uses: (feature: number) => boolean = () => true,
  ): Stage {
    const factor = this.#factor;
    return {
      count: this.#size,
      run: (i) => {
        const row = (i * (i + 1)) / 2;
        if (!uses(i)) return void factor.fill(0, row, row + i + 1);
        const explained = this.#project(moments, i, i);
        for (let j = 0; j < i; j++) factor[row + j] = this.#scratch[j];
        const signal = signalOf(moments.layout, i);
        const ridge = signal > output ? CAUSE_RIDGES[output] : RIDGE;
        const noise = signal === 0 ? moments.rows * LEAST_NOISE * LEAST_NOISE : 0;
        factor[row + i] = Math.sqrt(Math.max(0, (1 + ridge) * moments.at(i, i) + noise - explained));
      },
    };
  }

  /** The squared error that the first `count` features leave of `w[target]`. Call it after `factoring`. */
  residual(moments: TransitionMoments, target: number, count: number): number {
    return Math.max(0, moments.at(target, target) - this.#project(moments, target, count));
  }

  /** Finds the best weights for `w[target]`, on as many features as `weights` has room for. */
  solving(moments: TransitionMoments, target: number, weights: Float64Array): Stage {
    const factor = this.#factor;
    return once(() => {
      this.#project(moments, target, weights.length);
      for (let i = weights.length - 1; i >= 0; i--) {
        let rest = this.#scratch[i];
        for (let j = i + 1; j < weights.length; j++) rest -= factor[(j * (j + 1)) / 2 + i] * weights[j];
        const pivot = factor[(i * (i + 3)) / 2];
        weights[i] = pivot > 0 ? rest / pivot : 0;
      }
    });
  }

  /** Leaves in the scratch the parts of `w[target]` along the first `count` orthogonalised features. */
  #project(moments: TransitionMoments, target: number, count: number): number {
    const factor = this.#factor;
    const parts = this.#scratch;
    let squares = 0;
    for (let i = 0, at = 0; i < count; i++) {
      let rest = moments.at(target, i);
      for (let j = 0; j < i; j++) rest -= factor[at++] * parts[j];
      const pivot = factor[at++];
      parts[i] = pivot > 0 ? rest / pivot : 0;
      squares += parts[i] * parts[i];
    }
    return squares;
  }
}

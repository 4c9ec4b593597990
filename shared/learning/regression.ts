import { addScaled, dotAt } from "../vectors.js";
import type { Stage } from "./job.js";
import { signalOf } from "./layout.js";
import type { TransitionMoments } from "./moments.js";

/**
 * Ridges, as shares of each feature's own square. The first settles what the data leaves open, as in a log with no
 * noise. The others are on what moves the ball, and on what moves the plate: an angle follows its current so closely
 * that the weights on the two could otherwise grow large and cancel, until friction or a push sets them apart.
 */
const RIDGE = 1e-8;
const CAUSE_RIDGES = Object.freeze([1e-3, 1e-4]);
/** The position is taken to have this much more noise than it shows, or a computed log would give wild gains. */
const LEAST_NOISE_METRES = 1e-4;

const SLICE_ENTRIES = 6;

const rowAt = (row: number): number => (row * (row + 1)) >> 1;
const always = (): boolean => true;

/**
 * Least squares on moments, by a Cholesky factor. The factor of the first few features is a part of the whole one, so
 * it serves every length of memory.
 */
export class Regression {
  readonly #size: number;
  /** The lower triangle, row by row. A feature that is left out has a row of zeros. */
  readonly #factor: Float64Array;
  /** The parts of the target along the orthogonalised features, and its own square. */
  readonly #parts: Float64Array;
  #square = 0;
  /** The next entry of the factor to work out. */
  #row = 0;
  #column = 0;

  /** For up to `size` features. */
  constructor(size: number) {
    this.#size = size;
    this.#factor = new Float64Array(rowAt(size));
    this.#parts = new Float64Array(size);
  }

  /** Factors the features for which `uses` holds, for predicting an output. */
  factoring(moments: TransitionMoments, output: number, uses: (feature: number) => boolean = always): Stage {
    return {
      count: Infinity,
      run: (slice) => {
        if (slice === 0) this.#row = this.#column = 0;
        this.#factorSome(moments, output, uses(this.#row));
      },
      isDone: () => this.#row === this.#size,
    };
  }

  /** Takes `w[target]` apart along the features, after `factoring`. */
  projecting(moments: TransitionMoments, target: number): Stage {
    return {
      count: Math.ceil(this.#size / SLICE_ENTRIES),
      run: (slice) => {
        this.#square = moments.at(target, target);
        const end = Math.min(this.#size, (slice + 1) * SLICE_ENTRIES);
        this.#project(moments, target, this.#parts, 0, slice * SLICE_ENTRIES, end);
      },
    };
  }

  /** The squared error that the first `count` features leave of the target, after `projecting`. */
  residual(count = this.#size): number {
    return Math.max(0, this.#square - dotAt(this.#parts, 0, this.#parts, 0, count));
  }

  /** Finds the target's best weights after `projecting`, on as many features as `weights` has room for. */
  solving(weights: Float64Array): Stage {
    const factor = this.#factor;
    return {
      count: Math.ceil(weights.length / SLICE_ENTRIES),
      run: (slice) => {
        if (slice === 0) addScaled(weights.fill(0), 0, this.#parts, 0, weights.length, 1);
        const first = weights.length - 1 - slice * SLICE_ENTRIES;
        for (let i = first; i >= 0 && i > first - SLICE_ENTRIES; i--) {
          const pivot = factor[rowAt(i) + i];
          weights[i] = pivot > 0 ? weights[i] / pivot : 0;
          addScaled(weights, 0, factor, rowAt(i), i, -weights[i]);
        }
      },
    };
  }

  #factorSome(moments: TransitionMoments, output: number, used: boolean): void {
    const factor = this.#factor;
    const i = this.#row;
    const at = rowAt(i);
    if (used) {
      const end = Math.min(i, this.#column + SLICE_ENTRIES);
      this.#project(moments, i, factor, at, this.#column, end);
      this.#column = end;
      if (end < i) return;
      const signal = signalOf(moments.layout, i);
      const ridge = signal > output ? CAUSE_RIDGES[output] : RIDGE;
      const noise = signal === 0 ? moments.rows * LEAST_NOISE_METRES * LEAST_NOISE_METRES : 0;
      const explained = dotAt(factor, at, factor, at, i);
      factor[at + i] = Math.sqrt(Math.max(0, (1 + ridge) * moments.at(i, i) + noise - explained));
    } else factor.fill(0, at, at + i + 1);
    this.#row++;
    this.#column = 0;
  }

  /** Writes the parts of `w[target]` along the features from `first` to before `end`, into a row that starts at `at`. */
  #project(
    { sums }: TransitionMoments,
    target: number,
    into: Float64Array,
    at: number,
    first: number,
    end: number,
  ): void {
    const factor = this.#factor;
    const own = rowAt(target);
    for (let i = first, row = rowAt(first); i < end; row += ++i) {
      const pivot = factor[row + i];
      const moment = sums[i > target ? row + target : own + i];
      into[at + i] = pivot > 0 ? (moment - dotAt(factor, row, into, at, i)) / pivot : 0;
    }
  }
}

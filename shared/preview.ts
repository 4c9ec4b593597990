import { addScaled, dotRing } from "./vectors.js";

/** The path ahead, `r[k]` to `r[k + length − 1]`, and a weighted sum of it. It allocates only when made. */
export class Preview {
  readonly length: number;
  #now = 0;
  readonly #values: Float64Array;
  readonly #weights: Float64Array;
  readonly #ahead: Uint32Array;

  /** `weights[i]` is on `r[k + ahead[i]]`, and `ahead` ascends. */
  constructor(weights: readonly number[], ahead: readonly number[] = weights.map((_, i) => i)) {
    this.length = ahead[ahead.length - 1] + 1;
    this.#values = new Float64Array(this.length);
    this.#weights = Float64Array.from(weights);
    this.#ahead = Uint32Array.from(ahead);
  }

  at(ahead: number): number {
    return this.#values[(this.#now + ahead) % this.length];
  }

  set(ahead: number, value: number): void {
    this.#values[(this.#now + ahead) % this.length] = value;
  }

  /** Sets every sample to `value`, and adds `factor · shape[i]` to each of the first ones. */
  fill(value: number, shape: Float64Array, factor: number): void {
    this.#now = 0;
    this.#values.fill(value);
    addScaled(this.#values, 0, shape, 0, shape.length, factor);
  }

  /** Right after `fill`: sets the samples from `ahead` on to `value`. */
  fillFrom(ahead: number, value: number): void {
    this.#values.fill(value, ahead);
  }

  /** Adds `factor · shape[i]` to each sample. */
  add(shape: Float64Array, factor: number): void {
    const now = this.#now;
    const first = this.length - now;
    addScaled(this.#values, now, shape, 0, first, factor);
    addScaled(this.#values, 0, shape, first, now, factor);
  }

  /** Moves on one step. The new last sample is `last`, or else repeats the one before it. */
  advance(last = this.at(this.length - 1)): void {
    const now = this.#now;
    this.#values[now] = last;
    this.#now = (now + 1) % this.length;
  }

  sum(): number {
    return dotRing(this.#weights, this.#ahead, this.#values, this.#now);
  }
}

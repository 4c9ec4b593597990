/** The last few values of a signal, oldest first, and their weighted sum. It allocates only when made. */
export class WeightedWindow {
  readonly length: number;
  // Plain arrays: XS reads them faster than typed ones. Each value is kept twice, so no index wraps.
  readonly #weights: readonly number[];
  readonly #values: number[];
  #oldest = 0;

  constructor(weights: readonly number[]) {
    this.length = weights.length;
    this.#weights = weights;
    this.#values = new Array<number>(2 * weights.length).fill(0);
  }

  get oldest(): number {
    return this.#values[this.#oldest];
  }

  fill(value: number): void {
    this.#values.fill(value);
  }

  /** Drops the oldest value and adds this one as the newest. */
  push(value: number): void {
    if (this.length === 0) return;
    this.#values[this.#oldest] = this.#values[this.#oldest + this.length] = value;
    this.#oldest = (this.#oldest + 1) % this.length;
  }

  sum(): number {
    const weights = this.#weights;
    const values = this.#values;
    let i = this.length;
    let at = this.#oldest + i;
    let sum = 0;
    // XS pays for every operation, and this form of the loop has the fewest.
    while (i) sum += weights[--i] * values[--at];
    return sum;
  }
}

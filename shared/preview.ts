/** The path ahead, `r[k]` to `r[k + length − 1]`, and a weighted sum of it. It allocates only when made. */
export class Preview {
  readonly length: number;
  // Plain arrays: XS reads them faster than typed ones.
  readonly #ahead: readonly number[];
  readonly #weights: readonly number[];
  readonly #values: number[];
  #now = 0;

  /** `weights[i]` is on `r[k + ahead[i]]`, and `ahead` ascends. */
  constructor(weights: readonly number[], ahead: readonly number[] = weights.map((_, i) => i)) {
    this.length = ahead[ahead.length - 1] + 1;
    this.#ahead = ahead;
    this.#weights = weights;
    this.#values = new Array<number>(this.length).fill(0);
  }

  at(ahead: number): number {
    return this.#values[(this.#now + ahead) % this.length];
  }

  set(ahead: number, value: number): void {
    this.#values[(this.#now + ahead) % this.length] = value;
  }

  fill(value: number): void {
    this.#values.fill(value);
  }

  /** Moves on one step. The new last sample repeats the one before it, until it is `set`. */
  advance(): void {
    const { length } = this;
    const now = this.#now;
    this.#values[now] = this.#values[(now + length - 1) % length];
    this.#now = (now + 1) % length;
  }

  sum(): number {
    const { length } = this;
    const ahead = this.#ahead;
    const weights = this.#weights;
    const values = this.#values;
    const now = this.#now;
    let i = weights.length;
    let sum = 0;
    // XS pays for every operation, and this form of the loop has the fewest.
    while (i) sum += weights[--i] * values[(now + ahead[i]) % length];
    return sum;
  }
}

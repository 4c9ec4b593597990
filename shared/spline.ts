/**
 * A monotone cubic through timed points that repeats for ever. It never overshoots a point, and comes to rest
 * wherever it turns back. The last point must equal the first.
 */
export class Spline {
  readonly #times: readonly number[];
  readonly #values: readonly number[];
  readonly #slopes: readonly number[];
  #segment = 0;

  /** `times` starts at 0 and rises. */
  constructor(times: readonly number[], values: readonly number[]) {
    const segments = times.length - 1;
    const secant = (i: number): number => (values[i + 1] - values[i]) / (times[i + 1] - times[i]);
    this.#times = times;
    this.#values = values;
    this.#slopes = times.map((_, i) => {
      const before = secant((i + segments - 1) % segments);
      const after = secant(i % segments);
      return before * after > 0 ? (2 * before * after) / (before + after) : 0;
    });
  }

  at(time: number): number {
    const times = this.#times;
    const t = time % times[times.length - 1];
    let i = t < times[this.#segment] ? 0 : this.#segment;
    while (t > times[i + 1]) i++;
    this.#segment = i;

    const span = times[i + 1] - times[i];
    const f = (t - times[i]) / span;
    const rise = this.#values[i + 1] - this.#values[i];
    const bend = (1 - f) * (this.#slopes[i] * span - rise) - f * (this.#slopes[i + 1] * span - rise);
    return this.#values[i] + f * (rise + (1 - f) * bend);
  }
}

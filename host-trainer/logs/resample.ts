/** How one run of rows becomes samples a step apart. Both take a whole column, and give the run's samples. */
export interface Sampler {
  /** For what was measured at an instant. */
  measured(values: Float64Array): Float64Array;
  /** For a command, which holds from its row until the next. */
  held(values: Float64Array): Float64Array;
}

/** Takes the rows as they are. */
export function exactSampler(rows: number[]): Sampler {
  const pick = (values: Float64Array): Float64Array =>
    new Float64Array(rows.length).map((_, k) => values[rows[k]]);
  return { measured: pick, held: pick };
}

/**
 * Samples every `dt` seconds. A measurement is interpolated linearly. A command becomes its mean over the
 * step, which gives the ball the same push and adds no lag.
 */
export function gridSampler(rows: number[], time: Float64Array, dt: number): Sampler {
  const times = rows.map((row) => time[row] - time[rows[0]]);
  const count = Math.floor(times[times.length - 1] / dt + 1e-6);
  if (count === 0) return exactSampler([]);

  /** The line through `knots`, one a row, at each end of each step. */
  const interpolate = (knots: number[]): Float64Array => {
    let i = 0;
    return new Float64Array(count + 1).map((_, k) => {
      while (i < times.length - 2 && times[i + 1] <= k * dt) i++;
      return knots[i] + ((knots[i + 1] - knots[i]) * (k * dt - times[i])) / (times[i + 1] - times[i]);
    });
  };
  return {
    measured: (values) => interpolate(rows.map((row) => values[row])).subarray(0, count),
    held(values) {
      let sum = 0;
      const integral = interpolate(
        times.map((t, i) => (sum += i && values[rows[i - 1]] * (t - times[i - 1]))),
      );
      return integral.subarray(1).map((end, k) => (end - integral[k]) / dt);
    },
  };
}

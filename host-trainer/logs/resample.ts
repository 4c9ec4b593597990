/** How one run of rows becomes samples a step apart. Both take a whole column, overwrite the run's rows in it, and give its samples. */
export interface Sampler {
  /** For what was measured at an instant. */
  measured(values: Float64Array): Float64Array;
  /** For a command, which holds from its row until the next. */
  held(values: Float64Array): Float64Array;
}

/** The slope at a row is taken over this many rows on each side. */
const SLOPE_ROWS = 3;

/** Takes the rows as they are. */
export function exactSampler(rows: Uint32Array): Sampler {
  const pick = (values: Float64Array): Float64Array =>
    rows[rows.length - 1] - rows[0] < rows.length
      ? values.subarray(rows[0], rows[0] + rows.length)
      : inPlace(
          values,
          rows,
          Float64Array.from(rows, (row) => values[row]),
        );
  return { measured: pick, held: pick };
}

/** Puts a run's samples where its rows were, if there is room, so that a long log is never in memory twice. */
function inPlace(values: Float64Array, rows: Uint32Array, samples: Float64Array): Float64Array {
  if (samples.length > rows.length) return samples;
  values.set(samples, rows[0]);
  return values.subarray(rows[0], rows[0] + samples.length);
}

/**
 * Samples every `dt` seconds.
 *
 * A measurement is the nearest row's, moved along the local slope. Drawing a line between two rows would average
 * their noise, and the gains would be tuned for a quieter camera than the rig has.
 *
 * A command becomes its mean over the step, which gives the ball the same push and adds no lag.
 */
export function gridSampler(rows: Uint32Array, time: Float64Array, dt: number): Sampler {
  const times = new Float64Array(rows.length).map((_, i) => time[rows[i]] - time[rows[0]]);
  const last = times.length - 1;
  const count = Math.floor(times[last] / dt + 1e-6);

  /** The value at each of the first `length` instants, from the instant and the last row not after it. */
  const sample = (length: number, value: (t: number, before: number) => number): Float64Array => {
    let before = 0;
    return new Float64Array(length).map((_, k) => {
      while (before < last - 1 && times[before + 1] <= k * dt) before++;
      return value(k * dt, before);
    });
  };
  return {
    measured: (values) =>
      inPlace(
        values,
        rows,
        sample(count, (t, before) => {
          const nearest = t - times[before] < times[before + 1] - t ? before : before + 1;
          const span = Math.max(1, Math.min(SLOPE_ROWS, nearest, last - nearest));
          const [from, to] = [Math.max(0, nearest - span), Math.min(last, nearest + span)];
          const slope = (values[rows[to]] - values[rows[from]]) / (times[to] - times[from]);
          return values[rows[nearest]] + slope * (t - times[nearest]);
        }),
      ),
    held(values) {
      const pushes = new Float64Array(times.length);
      for (let i = 0; i < last; i++) pushes[i + 1] = pushes[i] + values[rows[i]] * (times[i + 1] - times[i]);
      const push = sample(
        count + 1,
        (t, before) => pushes[before] + values[rows[before]] * (t - times[before]),
      );
      return inPlace(
        values,
        rows,
        push.subarray(1).map((end, k) => (end - push[k]) / dt),
      );
    },
  };
}

/** Statistics of a longer series are taken from this many of its values, in runs from all over it. */
const SAMPLE_LENGTH = 200_000;
const SAMPLE_RUN = 2000;

/** The values, or a sample of a very long series. Series of one length give the same rows. */
export function sampleOf(values: Float64Array): Float64Array {
  if (values.length <= SAMPLE_LENGTH) return values;
  const runs = SAMPLE_LENGTH / SAMPLE_RUN;
  const sample = new Float64Array(SAMPLE_LENGTH);
  for (let run = 0; run < runs; run++) {
    const from = Math.floor((run * (values.length - SAMPLE_RUN)) / (runs - 1));
    sample.set(values.subarray(from, from + SAMPLE_RUN), run * SAMPLE_RUN);
  }
  return sample;
}

/** The value that `fraction` of the `values` lie below. NaNs do not count, and are the result if there is nothing else. */
export function quantile(values: Float64Array, fraction: number): number {
  // NaN sorts last.
  const sorted = values.slice().sort();
  const count = sorted.findLastIndex((value) => !Number.isNaN(value)) + 1;
  return count === 0 ? NaN : sorted[Math.round(fraction * (count - 1))];
}

/** Entry `k` is `values[k + 1] − values[k]`. */
export function differences(values: Float64Array): Float64Array {
  const steps = values.slice(1);
  for (let k = 0; k < steps.length; k++) steps[k] -= values[k];
  return steps;
}

/** Entry `k` is the second difference about row `k`, over `span` rows to each side. NaN near the ends. */
export function bends(values: Float64Array, span: number): Float64Array {
  return values.map((value, k) => values[k + span] - 2 * value + values[k - span]);
}

/** Entry `k` is the mean of `width` values up to `values[k]`, or NaN if one of them is missing. */
export function movingMean(values: Float64Array, width: number): Float64Array {
  if (width === 1) return values;
  let [sum, run] = [0, 0];
  return values.map((value, k) => {
    if (!Number.isFinite(value)) {
      [sum, run] = [0, 0];
      return NaN;
    }
    sum += value - (++run > width ? values[k - width] : 0);
    return run >= width ? sum / width : NaN;
  });
}

export interface Comparison {
  correlation: number;
  /** The spread of the first over that of the second. */
  ratio: number;
  /** The mean of the first less that of the second, in spreads of the second. */
  offset: number;
  count: number;
}

/** Over every `stride`-th row where both are finite. */
export function compare(a: Float64Array, b: Float64Array, stride = 1): Comparison {
  let [count, sumA, sumB, aa, bb, ab] = [0, 0, 0, 0, 0, 0];
  const length = Math.min(a.length, b.length);
  for (let k = 0; k < length; k += stride) {
    if (!Number.isFinite(a[k] + b[k])) continue;
    count++;
    sumA += a[k];
    sumB += b[k];
    aa += a[k] * a[k];
    bb += b[k] * b[k];
    ab += a[k] * b[k];
  }
  const spreadA = Math.sqrt(aa - (sumA * sumA) / count);
  const spreadB = Math.sqrt(bb - (sumB * sumB) / count);
  return {
    correlation: (ab - (sumA * sumB) / count) / (spreadA * spreadB),
    ratio: spreadA / spreadB,
    offset: (sumA - sumB) / (spreadB * Math.sqrt(count)),
    count,
  };
}

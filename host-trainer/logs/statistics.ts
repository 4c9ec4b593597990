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

/** Over the rows where both are finite: their correlation, and the spread of `a` over that of `b`. */
export function compare(a: Float64Array, b: Float64Array): { correlation: number; ratio: number } {
  let [count, sumA, sumB, aa, bb, ab] = [0, 0, 0, 0, 0, 0];
  for (let k = 0; k < Math.min(a.length, b.length); k++) {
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
  return { correlation: (ab - (sumA * sumB) / count) / (spreadA * spreadB), ratio: spreadA / spreadB };
}

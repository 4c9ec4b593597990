import { sum, tabulate } from "../learning/numerics/vectors.js";
import { significant } from "../quantities.js";

/** The mean and the sample standard deviation. */
export function meanAndDeviation(values: readonly number[]): { mean: number; deviation: number } {
  const mean = sum(values) / values.length;
  const squares = sum(values.map((value) => (value - mean) ** 2));
  return { mean, deviation: Math.sqrt(squares / Math.max(1, values.length - 1)) };
}

/** The same over repetitions, step by step, as far as the shortest goes. */
export function meanAndSpread(repetitions: readonly (readonly number[])[]): {
  values: number[];
  spread: number[];
} {
  const length = Math.min(...repetitions.map((run) => run.length));
  const steps = tabulate(length, (k) => meanAndDeviation(repetitions.map((run) => run[k])));
  return { values: steps.map(({ mean }) => mean), spread: steps.map(({ deviation }) => deviation) };
}

/** `mean ± deviation`, or the value alone if all are the same. */
export function plusMinus(values: readonly number[]): string {
  if (values.length === 0) return "–";
  const { mean, deviation } = meanAndDeviation(values);
  const same = values.every((value) => value === values[0]);
  return significant(mean, Math.abs(mean) < 1000 ? 3 : 4) + (same ? "" : ` ± ${significant(deviation, 2)}`);
}

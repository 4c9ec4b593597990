export { dot } from "../../../shared/numbers.js";

/** `[value(0), …, value(length − 1)]` */
export function tabulate<T>(length: number, value: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => value(index));
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function within(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** The sums of `width` values, starting at every `step`-th. */
export function movingSum(values: Float64Array, width: number, step: number): Float64Array {
  const sums = new Float64Array(Math.max(0, Math.floor((values.length - width) / step) + 1));
  for (let i = 0; i < sums.length; i++) for (let k = 0; k < width; k++) sums[i] += values[i * step + k];
  return sums;
}

export { dot } from "../../shared/numbers.js";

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

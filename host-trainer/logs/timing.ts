import { rounded } from "../rounding.js";
import { differences, quantile, sampleOf } from "./statistics.js";

/** How a log's rows are spaced in time. */
export interface RowTiming {
  /** s: the mean step, gaps aside. */
  step: number;
  /** Nearly every step is the same, so the rows can be used as they are. */
  even: boolean;
  /** s: the range of the steps that are no gap, and so join two rows. */
  shortest: number;
  longest: number;
}

/** The timing of rows with no clock, or a perfect one. */
export function evenTiming(step: number): RowTiming {
  return { step, even: true, shortest: step / 2, longest: step * 1.5 };
}

/** Nothing, if the time mostly stands still or runs backwards. `time` is in s, and may hold NaN. */
export function measureTiming(time: Float64Array): RowTiming | undefined {
  const all = differences(sampleOf(time)).filter(Number.isFinite);
  const forward = all.filter((step) => step > 0);
  if (forward.length === 0 || forward.length < 0.4 * all.length) return undefined;
  const typical = quantile(forward, 0.5);
  const gap = 3.5 * Math.max(typical, quantile(forward, 0.75));
  const steps = forward.filter((step) => step <= gap);

  // Rows missing here and there leave a log even. Where many are missing, too little would be left.
  const isNear = (step: number, target: number): boolean => Math.abs(step - target) <= 0.125 * typical;
  const regular = steps.filter((step) => isNear(step, typical));
  const onGrid = steps.filter((step) => isNear(step, Math.max(1, Math.round(step / typical)) * typical));
  if (onGrid.length >= 0.98 * steps.length && regular.length >= 0.88 * steps.length) {
    // A clock that counts from 1970 has few digits left for the step.
    const resolution = Number.EPSILON * Math.abs(quantile(sampleOf(time), 0.5));
    return evenTiming(roundedMean(regular, all.length - regular.length + 1, resolution));
  }
  return { step: mean(steps), even: false, shortest: Number.MIN_VALUE, longest: gap };
}

function mean(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The mean step, with no more digits than the clock supports: each unbroken run of steps adds one error. */
function roundedMean(steps: Float64Array, runs: number, resolution: number): number {
  const exact = mean(steps);
  const jitter = steps.reduce((worst, step) => Math.max(worst, Math.abs(step - exact)), resolution);
  const error = Math.max((2 * jitter * runs) / steps.length, 1e-9 * exact);
  let digits = 1;
  while (digits < 12 && Math.abs(rounded(exact, digits) - exact) > error) digits++;
  return rounded(exact, digits);
}

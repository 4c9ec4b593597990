import type { AxisModel } from "./axis-model.js";

/** The device differences the encoder over this time, in s. */
export const ENCODER_PERIOD = 0.01;

/**
 * A past value of a quantity, from its samples and those of its rate:
 * `weights · [value[k − steps], rate[k − steps], value[k − steps − 1], rate[k − steps − 1]]`.
 */
export interface Lookback {
  steps: number;
  weights: number[];
}

/** Cubic Hermite interpolation, `seconds` into the past. */
export function lookback(seconds: number, dt: number): Lookback {
  const steps = Math.floor(seconds / dt);
  const f = seconds / dt - steps;
  const g = 1 - f;
  return { steps, weights: [g * g * (1 + 2 * f), -dt * f * g * g, f * f * (1 + 2 * g), dt * f * f * g] };
}

/** The measured plate rate, as a lookback on `α` and `ω`. */
export function measuredRate({ dt, exactRates }: AxisModel): Lookback {
  if (exactRates) return { steps: 0, weights: [0, 1, 0, 0] };
  const f = Math.min(1, ENCODER_PERIOD / dt);
  const earlier = f < 1 ? lookback(ENCODER_PERIOD, dt).weights : [0, 0, 1, 0];
  return { steps: 0, weights: earlier.map((weight, i) => (Number(i === 0) - weight) / (f * dt)) };
}

import { Matrix } from "ml-matrix";
import type { AxisGains } from "../../../shared/gains.js";
import { shiftMatrix, toAxisGains } from "../lspi/policy.js";
import type { LearnerSettings } from "../problem.js";

/** How many past commands the noise filter reads. */
export const FILTER_ORDER = 2;

/** The denominator, in powers of z⁻¹, of a second-order low-pass. A time constant of 0 s is no filter. */
export function noiseFilter(timeConstant: number, dampingRatio: number, dt: number): number[] {
  if (timeConstant < dt / 100) return [1];
  const turn = dt / timeConstant;
  const radius = Math.exp(-dampingRatio * turn);
  const spread = turn * Math.sqrt(Math.abs(1 - dampingRatio ** 2));
  return [1, -2 * radius * (dampingRatio < 1 ? Math.cos(spread) : Math.cosh(spread)), radius ** 2];
}

/**
 * Turns a policy on the true state, `u = −L · [x, p, 1]`, into gains on what the device measures.
 *
 * With `e[j] = u[k − j] + L · y[k − j]`, the amount by which the command `j` steps ago missed the policy as
 * today's estimates see it, the gains make `Σ filter[j] · e[j] = 0`. With no noise every `e` is zero, and they
 * are the policy. With noise, the past commands carry the earlier measurements and so average it away.
 *
 * @param estimates From `estimateStates`, one for each entry of `filter`.
 * @param filter Starts with 1, and is no longer than the history plus one.
 */
export function deviceGains(
  policy: readonly number[],
  estimates: readonly Matrix[],
  filter: readonly number[],
  settings: LearnerSettings,
  dt: number,
): AxisGains {
  const { order, offset, history, lead } = settings;
  const onState = Matrix.rowVector(policy.slice(0, 4));
  const onReference = Matrix.rowVector(policy.slice(4, 4 + order));
  const constant = estimates[0].columns - 1;
  const feedback = Matrix.zeros(1, constant + 1);
  const reference = Matrix.zeros(1, order);
  filter.forEach((weight, ago) => {
    const miss = onState.mmul(estimates[ago]);
    const command = constant - history + ago - 1;
    if (ago > 0) miss.set(0, command, miss.get(0, command) + 1);
    if (offset) miss.set(0, constant, miss.get(0, constant) + policy[4 + order]);
    feedback.add(miss.mul(weight));
    reference.add(onReference.mmul(new Matrix(shiftMatrix(order, lead - ago * dt))).mul(weight));
  });
  const gains = feedback.getRow(0);
  return toAxisGains(
    [...gains.slice(0, constant), ...reference.getRow(0), ...(offset ? [gains[constant]] : [])],
    settings,
  );
}

import { Matrix } from "ml-matrix";
import type { AxisGains } from "../../../shared/gains.js";
import { shiftMatrix, toAxisGains, type PolicyShape, type Preview } from "../policy.js";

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
  shape: PolicyShape & Preview & { history: number; dt: number },
): AxisGains {
  const { order, offset, history, dt } = shape;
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
    reference.add(onReference.mmul(new Matrix(shiftMatrix(order, -ago * dt))).mul(weight));
  });
  const gains = feedback.getRow(0);
  return toAxisGains(
    [...gains.slice(0, constant), ...reference.getRow(0), ...(offset ? [gains[constant]] : [])],
    shape,
  );
}

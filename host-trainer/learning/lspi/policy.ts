import type { AxisGains } from "../../../shared/gains.js";
import { tabulate } from "../numerics/vectors.js";

/** 1 follows a setpoint; 3 follows a parabola through the path ahead. */
export type Order = 1 | 3;

/** What a policy acts on besides the state: `y = [x, p, 1]`, or `[x, p]` with no offset. */
export interface PolicyShape {
  order: Order;
  offset: boolean;
}

/** How the polynomial is laid through the path ahead. */
export interface PreviewSettings {
  /** Path samples (h). */
  horizon: number;
  /** Sample `i` weighs `beta ** i` (β). */
  beta: number;
}

/** The matrix (order × order) that moves a reference polynomial on by `seconds`: `p⁽¹⁾ = shift · p`. */
export function shiftMatrix(order: Order, seconds: number): number[][] {
  if (order === 1) return [[1]];
  return [
    [1, 0, 0],
    [2 * seconds, 1, 0],
    [seconds ** 2, seconds, 1],
  ];
}

/**
 * Splits the `L` of `u = −L · [x, p, 1]` into the device's gains. `x` is `[s, v, α, ω]`, or `[s, v]` on a servo
 * axis, and is followed by `history` past commands.
 */
export function toAxisGains(
  policy: readonly number[],
  { order, offset, horizon, beta, history = 0 }: PolicyShape & PreviewSettings & { history?: number },
): AxisGains {
  const referenceStart = policy.length - order - Number(offset);
  const states = referenceStart - history;
  return {
    state: tabulate(4, (i) => (i < states ? policy[i] : 0)),
    history: policy.slice(states, referenceStart),
    reference: policy.slice(referenceStart, referenceStart + order),
    offset: offset ? policy[policy.length - 1] : 0,
    horizon,
    beta,
  };
}

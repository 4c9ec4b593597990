/** Settings are stated for this step, in s, and keep their times at any other. */
const USUAL_STEP = 0.04;

/** A factor for each step of `dt` s that decays as fast as `factor` does at the usual step. */
export function perStep(factor: number, dt: number): number {
  return factor ** (dt / USUAL_STEP);
}

/**
 * Where each feature stands in `z = [1, direction, u, y, filters]`.
 *
 * The outputs `y` are the ball's position, and the plate's angle if there is an encoder. The signals are the outputs
 * and then the command. Filter 1 of each signal comes first, then filter 2, and so on, so the features of a shorter
 * memory are the first part of a longer one's. The state ξ is `[y, filters]`.
 */
export const CONSTANT = 0;
export const DIRECTION = 1;
export const COMMAND = 2;
export const STATE = 3;

export interface Layout {
  /** s (Δt) */
  readonly dt: number;
  /** 1 or 2 */
  readonly outputs: number;
  /** For each signal (n). */
  readonly filters: number;
  /** Of the filters (a). */
  readonly pole: number;
  /** The length of `z`. */
  readonly size: number;
}

export function layoutOf(dt: number, outputs: number, filters: number): Layout {
  return { dt, outputs, filters, pole: perStep(0.5, dt), size: STATE + outputs + filters * (outputs + 1) };
}

/** The place in `z` of a signal's present value. */
export function signalAt({ outputs }: Layout, signal: number): number {
  return signal < outputs ? STATE + signal : COMMAND;
}

/** The place in `z` of a signal's filter, counted from 0. */
export function filterAt({ outputs }: Layout, signal: number, filter: number): number {
  return STATE + outputs + filter * (outputs + 1) + signal;
}

/** The signal that a feature belongs to, or −1. */
export function signalOf({ outputs }: Layout, feature: number): number {
  if (feature < STATE) return feature === COMMAND ? outputs : -1;
  return feature < STATE + outputs ? feature - STATE : (feature - STATE - outputs) % (outputs + 1);
}

/** What every filter holds, over its signal, once that has stood still. */
export function steadyFilter({ pole }: Layout): number {
  return Math.sqrt((1 + pole) / (1 - pole));
}

/** Writes into `next` the filters of one step after `z`. The two may be the same array. */
export function advanceFilters(layout: Layout, z: Float64Array, next: Float64Array): void {
  const { outputs, pole, size } = layout;
  const input = Math.sqrt(1 - pole * pole);
  for (let signal = 0; signal <= outputs; signal++) {
    let at = filterAt(layout, signal, 0);
    let old = z[at];
    let fresh = (next[at] = pole * old + input * z[signalAt(layout, signal)]);
    for (at += outputs + 1; at < size; at += outputs + 1) {
      const own = z[at];
      fresh = next[at] = old + pole * (own - fresh);
      old = own;
    }
  }
}

/** The sum of `weights` over a signal and its filters, with the signal standing at 1. */
export function steadyGain(layout: Layout, weights: Float64Array, signal: number): number {
  let sum = 0;
  for (let filter = 0; filter < layout.filters; filter++) sum += weights[filterAt(layout, signal, filter)];
  return weights[signalAt(layout, signal)] + steadyFilter(layout) * sum;
}

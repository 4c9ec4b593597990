import type { AxisState } from "../shared/control-law.js";
import { type Axis, type Gains, gainsProblem, steeredAxes } from "../shared/gains.js";
import { createLaw } from "../shared/laws.js";
import { InputError } from "./errors.js";

/** One axis's control law, with its memory. */
export interface Controller {
  /** How many path samples a step needs, one every `dt`. */
  readonly horizon: number;
  /**
   * Returns `u[k]` before saturation: a current in A, or a servo's tilt in rad.
   *
   * @param state `[s, v, α, ω]` in m, m/s, rad and rad/s. A servo axis does not read the last two.
   * @param path `r[k]`, `r[k + 1]`, … in m.
   * @param applied The saturated command of the step before. The first step ignores it.
   */
  step(state: ArrayLike<number>, path: ArrayLike<number>, applied?: number): number;
}

/**
 * The very law that the firmware runs with these gains, in a fresh state.
 *
 * @example
 * const law = createController(readGainsFile("gains.json"), "x");
 * const wanted = law.step([s, v, alpha, omega], path, applied);
 */
export function createController(gains: Gains, axis: Axis): Controller {
  const problem = gainsProblem(gains);
  if (problem) throw new InputError(`Cannot use these gains: ${problem}.`);
  const law = createLaw(gains, axis);
  if (!law) {
    throw new InputError(`These gains have no axis ${axis}. Ask for ${steeredAxes(gains).join(" or ")}.`);
  }
  const { preview } = law;
  let last: AxisState | undefined;
  return {
    horizon: preview.length,
    step(state, path, applied = NaN) {
      const [position, velocity = 0, angle = 0, rate = 0] = Array.from(state) as [
        number,
        number?,
        number?,
        number?,
      ];
      if (path.length < preview.length) {
        throw new InputError(
          `A step needs ${preview.length} path samples, the horizon, and got ${path.length}.`,
        );
      }
      let total = position + velocity + angle + rate + (last ? applied : 0);
      for (let ahead = 0; ahead < preview.length; ahead++) total += path[ahead];
      // One such number would stay in the law's memory for good.
      if (!Number.isFinite(total)) {
        throw new InputError(
          "A step needs a finite state and path, and after the first the command that was applied.",
        );
      }
      const now = { position, velocity, angle, rate };
      if (last) law.record(last, applied);
      else law.reset(now, 0);
      for (let ahead = 0; ahead < preview.length; ahead++) preview.set(ahead, path[ahead]);
      law.prepare();
      last = now;
      return law.command(now);
    },
  };
}

// Flaws of real builds that a model may add to any simulated world.
import { clamp } from "../../shared/numbers.js";
import { halfWidths } from "../../shared/settings.js";
import type { Linkage, Resonance, RigModel } from "./model.js";

export type ServoModel = Pick<Linkage, "lag" | "topSpeed" | "deadband" | "resolution" | "sag">;

/** How steeply a warped plate rises along x (axis 0) or y (axis 1), in rad, at a place in m from its centre. */
export function warpSlope(
  { mechanics: { warp }, settings }: RigModel,
  axis: number,
  x: number,
  y: number,
): number {
  if (!warp) return 0;
  const [along, across] = axis === 0 ? [x, y] : [y, x];
  return (2 * warp.dish * along + warp.twist * across) / halfWidths(settings)[0] ** 2;
}

/** A servo's speed on its way to a goal, in rad/s. `load` is how hard all servos on its supply run, from 0 to 1. */
export function servoSpeed(servo: ServoModel, goal: number, angle: number, load: number): number {
  const { lag, topSpeed, deadband, resolution, sag = 0 } = servo;
  const error = (resolution ? resolution * Math.round(goal / resolution) : goal) - angle;
  return (1 - sag * load) * clamp((error - clamp(error, deadband / 2)) / lag, topSpeed);
}

/** Something springy that the plate's motion shakes. It is left behind by a quick tilt, and then rings about it. */
export class Ringing {
  readonly #frequency: number;
  readonly #damping: number;
  #angle: number | undefined;
  #rate = 0;
  #lastTilt = 0;

  constructor({ hertz, damping }: Resonance) {
    this.#frequency = 2 * Math.PI * hertz;
    this.#damping = damping;
  }

  /** Lets `seconds` pass, which leave the plate at `tilt`. Returns how far it is ahead of that tilt, in rad. */
  step(tilt: number, seconds: number): number {
    if (this.#angle === undefined) this.#angle = this.#lastTilt = tilt;
    const slip = (tilt - this.#lastTilt) / seconds - this.#rate;
    this.#lastTilt = tilt;
    this.#rate +=
      this.#frequency * (this.#frequency * (tilt - this.#angle) + 2 * this.#damping * slip) * seconds;
    const ahead = this.#angle - tilt;
    this.#angle += this.#rate * seconds;
    return ahead;
  }
}

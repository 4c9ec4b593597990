import type { Axis } from "../../shared/gains.js";
import { clamp } from "../../shared/numbers.js";
import type { Settings } from "../../shared/settings.js";
import type { PlateAxis } from "./plate-axis.js";

const DAMPING_RATIO = 0.8;
/** The bandwidth times the step must stay below this, or the sampled loop rings. */
const MAX_PHASE_PER_STEP = 0.5;
/** Damping takes at most this share of the rate off in a step, so a motor stronger than measured cannot ring. */
const MAX_BRAKING_PER_STEP = 0.55;
/** No smaller error, in rad, takes the full command. Setup reads a well-damped motor as weaker than it is. */
const FULL_COMMAND_ERROR = 0.06;
/** How fast the target may move, in rad/s. */
const TILT_SPEED = 0.5;

/**
 * Holds the plate at an angle without learned gains: a PID placed from the motor's measured response,
 * or on a servo rig the angle itself.
 */
export class TiltController {
  readonly axis: PlateAxis;
  /** The command per rad of error. */
  readonly stiffness: number;
  readonly #damping: number;
  readonly #integralGain: number;
  readonly #dt: number;
  #target = 0;
  #integral = 0;

  constructor(axis: PlateAxis, name: Axis, settings: Settings) {
    const dt = settings["loop.stepMs"] / 1000;
    const response = settings[`calibration.${name}.response`];
    const strongest = Math.sqrt((response * axis.limit) / FULL_COMMAND_ERROR);
    const bandwidth = Math.min(settings["tilt.bandwidth"], MAX_PHASE_PER_STEP / dt, strongest);
    this.axis = axis;
    this.stiffness = axis.servo ? 1 : bandwidth ** 2 / response;
    this.#damping = Math.min(2 * DAMPING_RATIO * bandwidth, MAX_BRAKING_PER_STEP / dt) / response;
    this.#integralGain = (this.stiffness * bandwidth * dt) / 4;
    this.#dt = dt;
  }

  /** Takes over from wherever the plate is. */
  reset(): void {
    this.#target = this.axis.servo ? this.axis.command : this.axis.angle;
    this.#integral = 0;
  }

  /** Sets the axis's command to move toward `goal` at `speed`. `shake` is added to the target at once. */
  steer(goal: number, shake = 0, speed = TILT_SPEED): void {
    const axis = this.axis;
    this.#target += clamp(goal - this.#target, speed * this.#dt);
    if (axis.servo) {
      axis.command = this.#target + shake;
      return;
    }
    const error = this.#target + shake - axis.angle;
    this.#integral = clamp(this.#integral + this.#integralGain * error, axis.limit);
    axis.command = this.stiffness * error - this.#damping * axis.rate + this.#integral;
  }
}

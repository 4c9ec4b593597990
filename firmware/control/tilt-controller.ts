import type { Axis } from "../../shared/gains.js";
import { clamp } from "../../shared/numbers.js";
import type { Settings } from "../../shared/settings.js";
import { tiltGains } from "../../shared/tilt-gains.js";
import type { PlateAxis } from "./plate-axis.js";
import { RateDamper } from "./rate-damper.js";

/** How fast the target may move, in rad/s. */
const TILT_SPEED = 0.5;
/** `restrain` holds the plate to these shares of the angle limit and of the rate limit. */
const ANGLE_SHARE = 0.8;
const RATE_SHARE = 0.7;
/** It also holds its acceleration to this many rad/s². A strong motor would whip its belt past the rate limit. */
const TOP_ACCELERATION = 6;

/**
 * Holds the plate at an angle without learned gains: a PID placed from the motor's measured response,
 * or on a servo rig the angle itself.
 */
export class TiltController {
  readonly axis: PlateAxis;
  /** The command per rad of error. */
  readonly stiffness: number;
  readonly damper: RateDamper;
  readonly #integralGain: number;
  readonly #dt: number;
  readonly #steepest: number;
  readonly #strongest: number;
  /** The error at which the plate would turn as fast as it may. */
  readonly #longestPull: number;
  #target = 0;
  #integral = 0;

  constructor(axis: PlateAxis, name: Axis, settings: Settings) {
    const dt = settings["loop.stepMs"] / 1000;
    const gains = tiltGains(settings, name);
    this.axis = axis;
    this.stiffness = axis.servo ? 1 : gains.stiffness;
    this.damper = new RateDamper(axis, gains, dt, settings["calibration.softBelt"]);
    this.#integralGain = (gains.stiffness * gains.bandwidth * dt) / 4;
    this.#dt = dt;
    this.#strongest = TOP_ACCELERATION / settings[`calibration.${name}.response`];
    this.#steepest = ANGLE_SHARE * settings["limits.angle"];
    this.#longestPull = (RATE_SHARE * settings["limits.rate"] * gains.damping) / gains.stiffness;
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
    axis.command = this.stiffness * error - this.damper.braking + this.#integral;
  }

  /**
   * Holds another controller's command between those that would steer to the steepest tilt either way, so that a
   * shoved ball does not make the plate trip. A servo's command is held to its limits anyway.
   */
  restrain(): void {
    const axis = this.axis;
    if (axis.servo) return;
    const { braking } = this.damper;
    const most = this.stiffness * Math.min(this.#steepest - axis.angle, this.#longestPull) - braking;
    const least = -this.stiffness * Math.min(this.#steepest + axis.angle, this.#longestPull) - braking;
    const command = clamp(axis.command, this.#strongest);
    axis.command = command > most ? most : command < least ? least : command;
  }
}

import type { Axis } from "../../shared/gains.js";
import { clamp } from "../../shared/numbers.js";
import type { Settings } from "../../shared/settings.js";
import { MAX_MOTOR_ACCELERATION } from "../../shared/thresholds.js";
import { tiltGains } from "../../shared/tilt-gains.js";
import { type Tilt, TILT_SPEED } from "./mechanism.js";
import type { MotorAxis } from "./motor-axis.js";
import { RateDamper } from "./rate-damper.js";

/** `restrain` holds the plate to these shares of the angle limit and of the rate limit. */
const ANGLE_SHARE = 0.8;
const RATE_SHARE = 0.7;

/** A PID for a current-driven plate's angle, placed from the motor's measured response. */
export class MotorTilt implements Tilt {
  readonly axis: MotorAxis;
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

  constructor(axis: MotorAxis, name: Axis, settings: Settings) {
    const dt = settings["loop.stepMs"] / 1000;
    const gains = tiltGains(settings, name);
    this.axis = axis;
    this.stiffness = gains.stiffness;
    this.damper = new RateDamper(axis, gains, dt, settings["calibration.softBelt"]);
    this.#integralGain = (gains.stiffness * gains.bandwidth * dt) / 4;
    this.#dt = dt;
    this.#strongest = MAX_MOTOR_ACCELERATION / settings[`calibration.${name}.response`];
    this.#steepest = ANGLE_SHARE * settings["limits.angle"];
    this.#longestPull = (RATE_SHARE * settings["limits.rate"] * gains.damping) / gains.stiffness;
  }

  get sentTo(): number {
    return this.#target;
  }

  reset(): void {
    this.#target = this.axis.angle;
    this.#integral = 0;
  }

  steer(goal: number, shake = 0, speed = TILT_SPEED): void {
    const axis = this.axis;
    this.#target += clamp(goal - this.#target, speed * this.#dt);
    const error = this.#target + shake - axis.angle;
    this.#integral = clamp(this.#integral + this.#integralGain * error, axis.cap);
    axis.command = this.stiffness * error - this.damper.braking + this.#integral;
  }

  /**
   * Holds another controller's command between those that would steer to the steepest tilt either way, so that a
   * shoved ball does not make the plate trip.
   */
  restrain(): void {
    const axis = this.axis;
    const { braking } = this.damper;
    const longest = this.#longestPull;
    const strongest = this.#strongest;
    const { stiffness } = this;
    const { angle } = axis;
    const up = this.#steepest - angle;
    const down = this.#steepest + angle;
    const most = stiffness * (up > longest ? longest : up) - braking;
    const least = -stiffness * (down > longest ? longest : down) - braking;
    let { command } = axis;
    command = command > strongest ? strongest : command < -strongest ? -strongest : command;
    axis.command = command > most ? most : command < least ? least : command;
  }
}

import type { AxisState } from "../../shared/control-law.js";
import { AXES } from "../../shared/gains.js";
import { clamp } from "../../shared/numbers.js";
import { commandLimit, halfWidths, isServoRig, type Settings } from "../../shared/settings.js";
import type { Input } from "../board.js";
import type { Devices } from "../drivers/devices.js";
import type { Motor } from "../drivers/motor.js";

/**
 * One axis of the plate, with the wiring's crossings and signs undone: a positive command raises the
 * angle, and a positive angle rolls the ball toward positive positions. Units are SI.
 */
export class PlateAxis implements AxisState {
  position = 0;
  velocity = 0;
  /** Over the camera's last two frames: less noisy than `velocity`, and later. */
  smoothVelocity = 0;
  /** From level once homed. 0 on a servo rig. */
  angle = 0;
  rate = 0;
  /** All that the encoder has turned by. Unlike `angle`, it does not jump at homing. */
  turned = 0;
  /** What the mode asks of the motor, and after `drive` what was applied. */
  command = 0;
  /** The part of the applied command that is not the mode's: see `ServoWatch`. */
  probe = 0;
  /** What the drive adds to the command to damp a soft belt: see `RateDamper`. */
  beltBraking = 0;
  /** Where the mode wants the ball. */
  reference = 0;
  /** Between the stops, as homing measured it; 0 until then. */
  span = 0;

  readonly servo: boolean;
  readonly limit: number;
  readonly halfWidth: number;
  readonly #motor: Motor;
  readonly #encoder: Input | undefined;
  readonly #sharePerUnit: number;
  readonly #radiansPerCount: number;
  readonly #level: number;
  readonly #slew: number;
  #count: number;
  #applied = 0;

  /** `index` is 0 for x and 1 for y. */
  constructor(index: number, devices: Devices, settings: Settings) {
    const axis = AXES[index];
    const sign = (reversed: boolean): number => (reversed ? -1 : 1);
    this.servo = isServoRig(settings);
    this.limit = commandLimit(settings);
    this.halfWidth = halfWidths(settings)[index];
    this.#motor = devices.motors[settings["calibration.motorsCrossed"] ? 1 - index : index];
    this.#encoder = devices.encoders.at(settings["calibration.encodersCrossed"] ? 1 - index : index);
    this.#sharePerUnit = sign(settings[`calibration.${axis}.motorReversed`]) / settings["motors.fullScale"];
    this.#radiansPerCount =
      (sign(settings[`calibration.${axis}.encoderReversed`]) * 2 * Math.PI) /
      settings["encoders.countsPerTurn"];
    this.#level = settings[`calibration.${axis}.level`];
    this.#slew = (settings["limits.rate"] * settings["loop.stepMs"]) / 1000;
    this.#count = this.#encoder?.read() ?? 0;
  }

  /** Reads the encoder, `passed` ms after the last call. */
  sample(passed: number): void {
    if (!this.#encoder) return;
    const count = this.#encoder.read();
    const turn = (count - this.#count) * this.#radiansPerCount;
    this.#count = count;
    this.angle += turn;
    this.turned += turn;
    this.rate = (turn * 1000) / passed;
  }

  /** Sets the zero from the angles at the two stops. Level lies a stored way from their middle. */
  home(low: number, high: number): void {
    this.span = high - low;
    this.angle -= (low + high) / 2 + this.#level;
  }

  /** Adds `probe` to `command`, saturates that and applies it. */
  drive(probe: number): void {
    this.command += this.probe = probe;
    const wanted = this.servo
      ? this.#applied + clamp(this.command - this.#applied, this.#slew)
      : this.command;
    this.command = this.#applied = clamp(wanted, this.limit);
    this.refresh();
  }

  /** Applies the step's command again, with the present `beltBraking`. */
  refresh(): void {
    const output = this.servo
      ? this.#applied + this.#level
      : clamp(this.#applied + this.beltBraking, this.limit);
    this.#motor.drive(clamp(output * this.#sharePerUnit, 1));
  }

  release(): void {
    this.#motor.release();
    this.command = this.#applied = 0;
  }
}

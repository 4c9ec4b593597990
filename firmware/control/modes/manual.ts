import { clamp } from "../../../shared/numbers.js";
import { BLIND_SPELL } from "../../../shared/protocol.js";
import type { Input } from "../../board.js";
import type { Plate } from "../plate.js";
import type { Mode, Outcome } from "./mode.js";

/** The largest tilt, as a share of the angle limit. */
const REACH = 0.6;
/** The joystick's full throw, as a share of the largest tilt, and the slack about its middle. */
const THROW = 0.6;
const DEAD_BAND = 0.05;

/** The host (argument 0) or the joystick (1) sets the plate's angles. */
export class Manual implements Mode {
  readonly #plate: Plate;
  readonly #joystick: readonly Input[];
  readonly #reach: number;
  readonly #needsBall: boolean;
  readonly #goals = [0, 0];
  #fromJoystick = false;

  constructor(plate: Plate, joystick: readonly Input[]) {
    this.#plate = plate;
    this.#joystick = joystick;
    this.#reach = REACH * plate.settings["limits.angle"];
    // Calibrating the camera takes tilts, before the ball can be placed.
    this.#needsBall = plate.settings["calibration.stage"] === "done";
  }

  /** In rad. */
  aim(x: number, y: number): void {
    this.#goals[0] = clamp(x, this.#reach);
    this.#goals[1] = clamp(y, this.#reach);
  }

  enter(argument: number): void {
    this.#fromJoystick = argument === 1;
    this.aim(0, 0);
  }

  step(): Outcome {
    const level = this.#needsBall && this.#plate.ball.blindFor > BLIND_SPELL;
    for (let i = 0; i < 2; i++) {
      this.#plate.tilts[i].steer(level ? 0 : this.#fromJoystick ? this.#readJoystick(i) : this.#goals[i]);
    }
    return "running";
  }

  #readJoystick(axis: number): number {
    const deflection = 2 * this.#joystick[axis].read() - 1;
    return (deflection - clamp(deflection, DEAD_BAND)) * THROW * this.#reach;
  }
}

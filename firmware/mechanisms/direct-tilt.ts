import type { PlateAxis } from "../control/plate-axis.js";
import { type Tilt, TILT_SPEED } from "./mechanism.js";

/** For a mechanism whose command is the angle itself. */
export class DirectTilt implements Tilt {
  readonly axis: PlateAxis;
  readonly stiffness = 1;
  readonly #dt: number;
  #target = 0;

  constructor(axis: PlateAxis, dt: number) {
    this.axis = axis;
    this.#dt = dt;
  }

  get sentTo(): number {
    return this.axis.command + this.axis.trim;
  }

  reset(): void {
    this.#target = this.axis.command;
  }

  steer(goal: number, shake = 0, speed = TILT_SPEED): void {
    const most = speed * this.#dt;
    const way = goal - this.#target;
    this.axis.command = (this.#target += way > most ? most : way < -most ? -most : way) + shake;
  }

  restrain(): void {
    // The mechanism holds every command to its limits.
  }
}

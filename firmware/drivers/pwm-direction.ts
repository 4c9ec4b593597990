import type { Output } from "../board.js";
import type { Motor, MotorOptions } from "./motor.js";

/** A current-regulating driver that takes the current's size as a duty and its sign on a pin. */
export class PwmDirection implements Motor {
  readonly #pwm: Output;
  readonly #direction: Output;
  readonly #enable: Output;

  constructor(options: MotorOptions) {
    this.#pwm = options.pwm;
    this.#direction = options.open("direction");
    this.#enable = options.open("enable");
  }

  drive(share: number): void {
    this.#direction.write(share < 0 ? 0 : 1);
    this.#pwm.write(Math.abs(share));
    this.#enable.write(1);
  }

  release(): void {
    this.#pwm.write(0);
    this.#enable.write(0);
  }
}

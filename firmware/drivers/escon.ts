import type { Output } from "../board.js";
import type { Motor, MotorOptions } from "./motor.js";

// The set value is valid from 10% to 90% duty. Over a bipolar range, no current is 50%, not 0%.
const ZERO_DUTY = 0.5;
const DUTY_RANGE = 0.4;

/** An ESCON-style current controller: a PWM set value, and an enable pin that is active high. */
export class Escon implements Motor {
  readonly #pwm: Output;
  readonly #enable: Output;

  constructor(options: MotorOptions) {
    this.#pwm = options.pwm;
    this.#enable = options.open("enable");
    this.release();
  }

  drive(share: number): void {
    this.#pwm.write(ZERO_DUTY + DUTY_RANGE * share);
    this.#enable.write(1);
  }

  release(): void {
    this.#enable.write(0);
    this.#pwm.write(ZERO_DUTY);
  }
}

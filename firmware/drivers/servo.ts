import type { Output } from "../board.js";
import type { Motor, MotorOptions } from "./motor.js";

// Pulse widths in s: 1.5 ms is the middle, and every servo takes 1 to 2 ms.
const CENTRE = 0.0015;
const RANGE = 0.0005;

/** An RC servo. Released, it gets no pulses. */
export class Servo implements Motor {
  readonly #pwm: Output;
  readonly #hz: number;

  constructor({ pwm, hz }: MotorOptions) {
    this.#pwm = pwm;
    this.#hz = hz;
  }

  drive(share: number): void {
    this.#pwm.write((CENTRE + RANGE * share) * this.#hz);
  }

  release(): void {
    this.#pwm.write(0);
  }
}

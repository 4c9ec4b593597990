import type { Hardware } from "./hardware.js";

/** A duty that waits for its output's next period, and the ms until that begins. */
interface Waiting {
  duty: number;
  hz: number;
  left: number;
}

/** The periods of a simulated board's PWM outputs. A servo hears of a new pulse only when its next frame begins. */
export class Frames {
  readonly #hardware: Hardware;
  readonly #now: () => number;
  /** By pin. */
  readonly #waiting = new Map<number, Waiting>();
  /** Since power-up, in ms. Unlike the board's clock, it does not wrap. */
  #time = 0;

  constructor(hardware: Hardware, now: () => number) {
    this.#hardware = hardware;
    this.#now = now;
  }

  /** Returns the output's `write`. */
  open(pin: number, hz: number, startAt = 0): (duty: number) => void {
    const origin = this.#time + ((startAt - this.#now()) | 0);
    return (duty) => {
      this.#waiting.delete(pin);
      // The physics knows no time under 1 ms, and a servo that gets no pulse waits for none.
      if (hz >= 1000 || duty === 0) {
        this.#hardware.setPwm(pin, duty, hz);
        return;
      }
      const nextFrame = Math.floor(((this.#time - origin) * hz) / 1000) + 1;
      this.#waiting.set(pin, { duty, hz, left: Math.ceil(origin + (1000 * nextFrame) / hz) - this.#time });
    };
  }

  /** Lets a whole number of milliseconds pass for the hardware. */
  advance(milliseconds: number): void {
    let rest = milliseconds;
    do {
      let passed = rest;
      for (const { left } of this.#waiting.values()) passed = Math.min(passed, left);
      this.#hardware.advance(passed);
      for (const [pin, waiting] of this.#waiting) {
        if ((waiting.left -= passed) > 0) continue;
        this.#hardware.setPwm(pin, waiting.duty, waiting.hz);
        this.#waiting.delete(pin);
      }
      rest -= passed;
    } while (rest > 0);
    this.#time += milliseconds;
  }
}

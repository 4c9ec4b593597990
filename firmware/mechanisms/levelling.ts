import type { Mode, Outcome } from "../control/modes/mode.js";
import type { Tilt } from "./mechanism.js";

const TOLERANCE_RAD = 0.015;
/** It must be level for this long in all, which a plate that only swings through level is not. */
const DWELL_SECONDS = 0.2;
const TIMEOUT_SECONDS = 15;

/** Brings a homed plate to level, mostly from a stop. Lifting a top-heavy one off that may take the full current. */
export class Levelling implements Mode {
  readonly #tilts: readonly Tilt[];
  readonly #dt: number;
  #time = 0;
  #levelFor = 0;

  constructor(tilts: readonly Tilt[], dt: number) {
    this.#tilts = tilts;
    this.#dt = dt;
  }

  enter(): void {
    this.#time = this.#levelFor = 0;
  }

  step(): Outcome {
    const x = this.#tilts[0];
    const y = this.#tilts[1];
    x.steer(0);
    y.steer(0);
    const level = Math.abs(x.axis.angle) < TOLERANCE_RAD && Math.abs(y.axis.angle) < TOLERANCE_RAD;
    if (level && (this.#levelFor += this.#dt) > DWELL_SECONDS) return "done";
    return (this.#time += this.#dt) > TIMEOUT_SECONDS ? "homing" : "running";
  }
}

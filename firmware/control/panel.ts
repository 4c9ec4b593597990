import { FAULTS, RESULTS } from "../../shared/protocol.js";
import type { Input, Output } from "../board.js";
import type { Latch, Supervisor } from "./supervisor.js";

/** In ms. */
const DEBOUNCE = 30;
const LONG_PRESS = 800;
const FLASH = 400;
const PAUSE = 1600;

/** The button and the LED, which run the rig with no host. docs/running.md lists what they mean. */
export class Panel {
  readonly #supervisor: Supervisor;
  readonly #latch: Latch;
  readonly #button: Input | undefined;
  readonly #led: Output;
  /** For how long the button has been down, and up. */
  #held = 0;
  #free = 0;
  /** Whether this press has had its effect. A button that is down at power-up has none. */
  #spent = true;
  #time = 0;
  #lit = false;

  constructor(supervisor: Supervisor, latch: Latch, button: Input | undefined, led: Output) {
    this.#supervisor = supervisor;
    this.#latch = latch;
    this.#button = button;
    this.#led = led;
  }

  /** Every tick, `passed` ms after the last. */
  update(passed: number): void {
    if (this.#button?.read() === 0) this.#hold(passed);
    else this.#release(passed);
    this.#time += passed;
    const lit = this.#shouldLight();
    if (lit !== this.#lit) this.#led.write(lit ? 1 : 0);
    this.#lit = lit;
  }

  #hold(passed: number): void {
    const supervisor = this.#supervisor;
    this.#held += passed;
    this.#free = 0;
    if (this.#spent || this.#held < (supervisor.powered ? DEBOUNCE : LONG_PRESS)) return;
    if (supervisor.powered) supervisor.stop();
    else if (supervisor.mode === "fault") supervisor.clear();
    else supervisor.path = (supervisor.path + 1) % supervisor.pathCount;
    this.#spent = true;
    this.#time = 0;
  }

  #release(passed: number): void {
    // The contacts bounce on the way up too, so a press ends only after a steady while.
    if (this.#free >= DEBOUNCE || (this.#free += passed) < DEBOUNCE) return;
    if (!this.#spent && this.#held >= DEBOUNCE) this.#supervisor.start("track", this.#supervisor.path);
    this.#held = 0;
    this.#spent = false;
  }

  #shouldLight(): boolean {
    const supervisor = this.#supervisor;
    switch (supervisor.mode) {
      case "track":
        return supervisor.plate.ball.known || this.#time % 1000 < 500;
      case "fault":
        return this.#count(FAULTS.indexOf(this.#latch.fault), this.#time % 100 < 50);
      case "idle": {
        const blocked = RESULTS.indexOf(supervisor.check("track", supervisor.path));
        return blocked ? this.#count(blocked, true) : this.#count(supervisor.path + 1, false);
      }
      case "manual":
      case "excite":
        return this.#time % 2000 < 1000;
      default:
        return this.#time % FLASH < FLASH / 2;
    }
  }

  /** Shows `lead` for a while, then flashes `count` times. */
  #count(count: number, lead: boolean): boolean {
    const time = this.#time % (PAUSE + (count + 2) * FLASH);
    if (time < PAUSE) return lead;
    const flash = (time - PAUSE) / FLASH - 1;
    return flash >= 0 && flash < count && flash % 1 < 0.4;
  }
}

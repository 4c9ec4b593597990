import {
  FAULTS,
  LEARNING_OUTCOMES,
  type LearningStatus,
  type Result,
  RESULTS,
} from "../../shared/protocol.js";
import type { Input, Output } from "../board.js";
import type { Latch } from "./latch.js";
import { RESTING } from "./states.js";
import type { Supervisor } from "./supervisor.js";

const DEBOUNCE_MS = 30;
const LONG_PRESS_MS = 800;
const FLASH_MS = 400;
const PAUSE_MS = 1600;
/** A press that ends between these two starts learning. Something that lies on the button holds it for longer. */
const LEARNING_FROM_MS = 5000;
const LEARNING_UNTIL_MS = 8000;
/** For how long tracking shows how learning ended. */
const OUTCOME_MS = 9600;
/** The progress of learning that each wink of the LED stands for. */
const PROGRESS_STEP_PERCENT = 20;

/** What the button and the LED need of the machine. */
export interface Owner {
  readonly latch: Latch;
  readonly learning: LearningStatus;
  learn(): Result;
}

/** The button and the LED, which run the rig with no host. docs/reference/running.md lists what they mean. */
export class ButtonAndLed {
  readonly #supervisor: Supervisor;
  readonly #owner: Owner;
  readonly #button: Input | undefined;
  readonly #led: Output;
  /** For how long the button has been down, and up. */
  #held = 0;
  #free = 0;
  /** Whether this press has had its effect. A button that is down at power-up has none. */
  #spent = true;
  /** The path that this press has moved on from, or −1. */
  #pathBefore = -1;
  #showsOutcome = false;
  #time = 0;
  #lit = false;

  constructor(supervisor: Supervisor, owner: Owner, button: Input | undefined, led: Output) {
    this.#supervisor = supervisor;
    this.#owner = owner;
    this.#button = button;
    this.#led = led;
  }

  get buttonDown(): boolean {
    return this.#button?.read() === 0;
  }

  /** Every tick, `passed` ms after the last. */
  update(passed: number): void {
    if (this.#button?.read() === 0) this.#hold(passed);
    else if (this.#free < DEBOUNCE_MS) this.#release(passed);
    this.#time += passed;
    const lit = this.#shouldLight();
    if (lit === this.#lit) return;
    this.#led.write(lit ? 1 : 0);
    this.#lit = lit;
  }

  /** Shows how learning ended: until the next press or mode, or for the first seconds of tracking. */
  showOutcome(): void {
    const { outcome } = this.#owner.learning;
    this.#showsOutcome = outcome !== "stopped" && outcome !== "fault";
    this.#time = 0;
  }

  get #offersLearning(): boolean {
    return this.#pathBefore >= 0 && this.#held >= LEARNING_FROM_MS && this.#held < LEARNING_UNTIL_MS;
  }

  #hold(passed: number): void {
    const supervisor = this.#supervisor;
    this.#held += passed;
    this.#free = 0;
    if (this.#spent || this.#held < (supervisor.powered ? DEBOUNCE_MS : LONG_PRESS_MS)) return;
    if (supervisor.powered) supervisor.stop();
    else if (supervisor.mode === "fault") supervisor.clear();
    else {
      this.#pathBefore = supervisor.path;
      supervisor.chooseNext();
    }
    this.#showsOutcome = false;
    this.#spent = true;
    this.#time = 0;
  }

  #release(passed: number): void {
    // The contacts bounce on the way up too, so a press ends only after a steady while.
    if ((this.#free += passed) < DEBOUNCE_MS) return;
    const supervisor = this.#supervisor;
    if (this.#offersLearning) {
      if (!supervisor.powered) supervisor.path = this.#pathBefore;
      this.#owner.learn();
    } else if (!this.#spent && this.#held >= DEBOUNCE_MS) {
      this.#showsOutcome = false;
      supervisor.start("track", supervisor.path);
    }
    this.#pathBefore = -1;
    this.#held = 0;
    this.#spent = false;
  }

  #shouldLight(): boolean {
    const supervisor = this.#supervisor;
    if (supervisor.learner) return this.#showsProgress();
    if (this.#showsOutcome) {
      const { outcome } = this.#owner.learning;
      const tracks = outcome === "stored" || outcome === "old-better";
      this.#showsOutcome = tracks
        ? supervisor.powered && this.#time < OUTCOME_MS
        : supervisor.mode === "idle";
      const count = LEARNING_OUTCOMES.indexOf(outcome);
      return this.#count(
        count,
        (this.#time % (PAUSE_MS + (count + 2) * FLASH_MS)) % (PAUSE_MS / 2) < PAUSE_MS / 2.5,
      );
    }
    switch (supervisor.mode) {
      case "track":
        if (supervisor.state === RESTING) return this.#time % 2000 < 1800;
        return supervisor.plate.ball.known || this.#time % 1000 < 500;
      case "fault":
        return this.#count(FAULTS.indexOf(this.#owner.latch.fault), this.#time % 100 < 50);
      case "idle": {
        if (this.#offersLearning) return this.#time % 100 < 50;
        const blocked = RESULTS.indexOf(supervisor.check("track", supervisor.path));
        return blocked ? this.#count(blocked, true) : this.#count(supervisor.path + 1, false);
      }
      case "manual":
      case "excite":
        return this.#time % 2000 < 1000;
      default:
        return this.#time % FLASH_MS < FLASH_MS / 2;
    }
  }

  #showsProgress(): boolean {
    const { stage, progress } = this.#owner.learning;
    if (stage === "storing") return this.#time % 100 < 50;
    return !this.#count(1 + Math.floor(progress / PROGRESS_STEP_PERCENT), false);
  }

  /** Shows `lead` for a while, then flashes `count` times. */
  #count(count: number, lead: boolean): boolean {
    const time = this.#time % (PAUSE_MS + (count + 2) * FLASH_MS);
    if (time < PAUSE_MS) return lead;
    const flash = (time - PAUSE_MS) / FLASH_MS - 1;
    return flash >= 0 && flash < count && flash % 1 < 0.4;
  }
}

import type { FrameWriter } from "../../shared/link-frame.js";
import { clamp } from "../../shared/numbers.js";
import { PLACE_UNIT } from "../../shared/protocol.js";
import type { Mode, Outcome } from "../control/modes/mode.js";
import type { PlacedArms } from "./mechanism.js";

/** The host places each arm, within its travel. This is how setup finds out what the arms do. */
export class Jog implements Mode {
  readonly #arms: PlacedArms;
  readonly #goals: number[];
  /** The host's number for the last goals that it sent, and for those that the arms have. */
  #received = 0;
  #applied = 0;

  constructor(arms: PlacedArms) {
    this.#arms = arms;
    this.#goals = arms.actuators.map(() => 0);
  }

  enter(): void {
    for (let i = 0; i < this.#goals.length; i++) this.#goals[i] = this.#arms.actuators[i].place;
    this.#received = this.#applied = 0;
  }

  aimArms(view: DataView, at: number): void {
    this.#received = view.getUint8(at);
    for (let i = 0; i < this.#goals.length; i++)
      this.#goals[i] = clamp(view.getInt16(at + 1 + 2 * i, true) * PLACE_UNIT, 1);
  }

  step(): Outcome {
    for (let i = 0; i < this.#goals.length; i++) this.#arms.actuators[i].drive(this.#goals[i]);
    this.#arms.placed = true;
    this.#applied = this.#received;
    return "running";
  }

  /** Adds the goals' number to a sample, and a bit for each closed switch. */
  report(frame: FrameWriter): void {
    frame.u8(this.#applied).u8(this.#arms.switches);
  }
}

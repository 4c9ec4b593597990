import { hasSteppers } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import type { Mode, Outcome } from "../control/modes/mode.js";
import type { PlacedArms } from "./mechanism.js";

/** In shares of an arm's travel a second: from rest to the middle takes a second. */
const RISING_SPEED = 1;

/** Gives the arms power where they lie, lets steppers find their zero, and brings all of them to level together. */
export class ArmHoming implements Mode {
  readonly #arms: PlacedArms;
  readonly #stride: number;
  /** Until setup has found which way the steppers turn, they are taken to be at rest, and stay there. */
  readonly #blind: boolean;

  constructor(arms: PlacedArms, settings: Settings) {
    const speed = Math.min(RISING_SPEED, arms.actuators[0].topSpeed);
    this.#arms = arms;
    this.#stride = (speed * settings["loop.stepMs"]) / 1000;
    this.#blind = hasSteppers(settings) && settings["calibration.stage"] === "none";
  }

  enter(): void {
    const { actuators } = this.#arms;
    for (let i = 0; i < actuators.length; i++) if (!actuators[i].ready) actuators[i].engage(!this.#blind);
  }

  step(): Outcome {
    const arms = this.#arms;
    const { actuators } = arms;
    arms.placed = true;
    if (this.#blind) return "done";
    let furthest = 0;
    for (let i = 0; i < actuators.length; i++) {
      if (!actuators[i].ready) return "running";
      furthest = Math.max(furthest, Math.abs(arms.levelOf(i) - actuators[i].place));
    }
    const share = furthest > this.#stride ? this.#stride / furthest : 1;
    for (let i = 0; i < actuators.length; i++)
      actuators[i].drive(actuators[i].place + share * (arms.levelOf(i) - actuators[i].place));
    return share === 1 ? "done" : "running";
  }
}

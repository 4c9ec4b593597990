import { Features } from "../../shared/learning/features.js";
import type { Layout } from "../../shared/learning/layout.js";
import { TransitionMoments } from "../../shared/learning/moments.js";
import { armsOf } from "../../shared/parts.js";
import { BALL_MOVE, NEAR_RIM } from "../../shared/thresholds.js";
import type { Plate } from "../control/plate.js";
import { ArmStrength } from "./arm-strength.js";

/** The filters take this long to fill with the ball's past. */
const LEAD_IN_SECONDS = 0.8;

/** Adds each step to both axes' moments, unless the ball is out of sight or at the rim. */
export class Recorder {
  readonly moments: readonly TransitionMoments[];
  /** Only where there are more arms than axes. */
  readonly arms: ArmStrength | undefined;
  /** For how long the ball has been in sight without moving. */
  stillSeconds = 0;
  readonly #plate: Plate;
  readonly #features: readonly Features[];
  /** How much of the ball's past the filters hold, in s. */
  #filled = 0;
  #trail = -1;
  #wasSeen = false;
  #stillX = 0;
  #stillY = 0;

  constructor(plate: Plate, layout: Layout) {
    this.#plate = plate;
    this.#features = plate.axes.map(() => new Features(layout));
    this.moments = plate.axes.map(() => new TransitionMoments(layout));
    const { settings, axes } = plate;
    if (armsOf(settings).length > axes.length)
      this.arms = new ArmStrength(layout, settings["calibration.lag"]);
  }

  /** Of transitions so far. */
  get seconds(): number {
    return this.moments[0].rows * this.#plate.dt;
  }

  /** Every step, once the command has been applied. */
  record(): void {
    const { ball, axes, outline, dt } = this.#plate;
    const x = axes[0].position;
    const y = axes[1].position;
    const seen = ball.state === "seen";
    const unbroken = ball.known && this.#trail === ball.trailNumber && outline.outward(x, y) < NEAR_RIM;
    const counts = unbroken && seen && this.#wasSeen && this.#filled >= LEAD_IN_SECONDS;
    for (let i = 0; i < 2; i++) {
      const { position, angle, command } = axes[i];
      const features = this.#features[i];
      if (counts) this.moments[i].add(features.z, position, angle);
      if (unbroken) features.advance(position, angle, command);
      else features.reset(position, angle, command);
    }
    if (counts) this.arms?.add(this.#features[0].z, this.#features[1].z);
    this.#filled = unbroken ? this.#filled + dt : 0;
    this.#trail = ball.trailNumber;
    this.#wasSeen = seen;
    if (!seen) return;
    this.stillSeconds += dt;
    if (outline.outward(x - this.#stillX, y - this.#stillY) < BALL_MOVE) return;
    this.#stillX = x;
    this.#stillY = y;
    this.stillSeconds = 0;
  }
}

import type { Outline } from "../../shared/outline.js";
import type { Settings } from "../../shared/settings.js";
import { Glide, Lags } from "./glide.js";

/** What a host has asked of tracking: a path's size and speed, or a target in place of a path. */
export class Course {
  /** As shares of the path's own. */
  size = 1;
  speed = 1;
  aiming = false;
  /** In m. */
  readonly target = [0, 0];
  readonly glides: readonly Glide[];
  readonly #outline: Outline;

  constructor(outline: Outline, settings: Settings) {
    const lags = new Lags(outline, settings);
    this.glides = [new Glide(lags), new Glide(lags)];
    this.#outline = outline;
  }

  reset(aiming: boolean): void {
    this.aiming = aiming;
    this.size = this.speed = 1;
    this.aim(0, 0);
  }

  /** A place that is too far out is brought in, toward the middle. */
  aim(x: number, y: number): void {
    const share = this.#outline.playShare(x, y);
    this.target[0] = share * x;
    this.target[1] = share * y;
  }
}

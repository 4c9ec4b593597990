import { AXES, type Gains } from "../../../shared/gains.js";
import type { Path } from "../../../shared/paths.js";
import { Follower } from "../follower.js";
import type { Plate } from "../plate.js";
import type { Mode, Outcome } from "./mode.js";

/**
 * Follows the path whose number is the argument. Without the ball it holds the plate level, and starts
 * again from wherever the ball comes back. An axis with no gains stays level.
 */
export class Track implements Mode {
  readonly #plate: Plate;
  readonly #paths: readonly Path[];
  readonly #followers: readonly (Follower | undefined)[];
  /** The longer preview of the two axes, so that both reach the path together. */
  readonly #waitSteps: number;
  #path = 0;
  /** The trail of sightings that the followers started from, or 0 while they are not steering. */
  #trail = 0;
  #onPath = false;

  constructor(plate: Plate, gains: Gains, paths: readonly Path[]) {
    this.#plate = plate;
    this.#paths = paths;
    this.#followers = AXES.map(
      (axis, i) => gains.axes[axis] && new Follower(plate.axes[i], gains.axes[axis], plate.dt),
    );
    this.#waitSteps = Math.max(...this.#followers.map((follower) => follower?.previewLength ?? 0));
  }

  /** Whether the last step lay on the path, and not on the way to it. */
  get onPath(): boolean {
    return this.#onPath;
  }

  enter(argument: number): void {
    this.#path = argument;
    this.#letGo();
  }

  step(): Outcome {
    if (this.#trail !== this.#plate.ball.trailNumber) this.#letGo();
    for (let i = 0; i < 2; i++) {
      const follower = this.#followers[i];
      if (follower && this.#trail) follower.step();
      else this.#plate.tilts[i].steer(0);
    }
    return "running";
  }

  prepare(): void {
    const { ball, axes } = this.#plate;
    for (let i = 0; i < 2; i++) {
      const follower = this.#followers[i];
      if (follower && this.#trail) {
        follower.advance();
        this.#onPath = follower.onPath;
        continue;
      }
      axes[i].reference = axes[i].position;
      if (ball.known) follower?.engage(this.#paths[this.#path][i], this.#waitSteps);
    }
    this.#trail = ball.trailNumber;
  }

  #letGo(): void {
    if (this.#trail) this.#plate.resetTilts();
    this.#trail = 0;
    this.#onPath = false;
  }
}

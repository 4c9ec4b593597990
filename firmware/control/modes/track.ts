import { AXES, type Gains } from "../../../shared/gains.js";
import type { Path } from "../../../shared/paths.js";
import { Catcher } from "../catcher.js";
import { Follower } from "../follower.js";
import type { Plate } from "../plate.js";
import type { Mode, Outcome } from "./mode.js";

/**
 * Follows the path whose number is the argument. Without the ball it holds the plate level. When the ball
 * comes back, it is braked, and the path starts again from there. An axis with no gains only brakes.
 */
export class Track implements Mode {
  readonly #plate: Plate;
  readonly #paths: readonly Path[];
  readonly #followers: readonly (Follower | undefined)[];
  readonly #catchers: readonly Catcher[];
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
    this.#catchers = plate.tilts.map((tilt) => new Catcher(tilt, plate.settings["limits.angle"], plate.dt));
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
    const { ball, tilts } = this.#plate;
    if (!ball.known || (this.#trail && this.#trail !== ball.trailNumber)) this.#letGo();
    for (let i = 0; i < 2; i++) {
      const follower = this.#followers[i];
      if (follower && this.#trail) follower.step();
      else if (ball.known) this.#catchers[i].step();
      else tilts[i].steer(0);
    }
    return "running";
  }

  prepare(): void {
    const { ball, axes } = this.#plate;
    const caught = !this.#trail && this.#catchers[0].done && this.#catchers[1].done;
    for (let i = 0; i < 2; i++) {
      const follower = this.#followers[i];
      if (follower && this.#trail) {
        follower.advance();
        this.#onPath = follower.onPath;
        continue;
      }
      axes[i].reference = axes[i].position;
      if (caught) follower?.engage(this.#paths[this.#path][i], this.#waitSteps);
    }
    if (caught) this.#trail = ball.trailNumber;
  }

  #letGo(): void {
    if (this.#trail) this.#plate.resetTilts();
    this.#catchers[0].reset();
    this.#catchers[1].reset();
    this.#trail = 0;
    this.#onPath = false;
  }
}

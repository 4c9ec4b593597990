import type { Player } from "../show/player.js";
import type { Mode, Outcome } from "./mode.js";

/** Waits out a show's rest with the motors off, and moves the show on. */
export class Rest implements Mode {
  secondsLeft = 0;
  readonly #player: Player;
  readonly #dt: number;

  constructor(player: Player, dt: number) {
    this.#player = player;
    this.#dt = dt;
  }

  enter(): void {
    this.secondsLeft = this.#player.secondsLeft;
  }

  step(): Outcome {
    if ((this.secondsLeft -= this.#dt) > 0) return "running";
    this.#player.skip();
    return "done";
  }
}

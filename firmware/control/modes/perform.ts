import { LIST, SHOW } from "../../../shared/paths.js";
import { type Activity, TARGET } from "../../../shared/protocol.js";
import { restsUnpowered } from "../../../shared/show.js";
import type { Input } from "../../board.js";
import { Joystick } from "../joystick.js";
import type { Plate } from "../plate.js";
import type { Player } from "../show/player.js";
import type { Mode, Outcome } from "./mode.js";
import type { Track } from "./track.js";

/**
 * Tracks what was chosen, for an audience: it keeps a show's place, and lets a visitor take over with the joystick. It is
 * done when a rest begins in which the motors are off.
 */
export class Perform implements Mode {
  /** Whether it plays a show or a list. */
  showing = false;
  /** Whether the joystick counts. It must not spoil a trial, or fight a host's target. */
  open = false;
  readonly #plate: Plate;
  readonly #track: Track;
  readonly #player: Player;
  readonly #joystick: Joystick | undefined;
  readonly #restsUnpowered: boolean;
  #visited = false;
  #restDue = false;

  /** The track's paths for `SHOW` and `LIST` are the player's. `joystick` is empty, or x and y. */
  constructor(plate: Plate, track: Track, player: Player, joystick: readonly Input[]) {
    this.#plate = plate;
    this.#track = track;
    this.#player = player;
    this.#joystick = joystick.length > 0 ? new Joystick(joystick, plate.dt) : undefined;
    this.#restsUnpowered = restsUnpowered(plate.settings);
  }

  get onPath(): boolean {
    return this.#track.onPath;
  }

  get activity(): Activity {
    if (this.#track.held) return "held";
    if (this.#visited) return "visitor";
    if (!this.#track.onPath) return this.#plate.ball.known ? "approaching" : "waiting";
    if (!this.showing) return "following";
    return this.#player.gliding ? "gliding" : this.#player.resting ? "resting" : "following";
  }

  /** When it is asked for. `enter` follows, after homing and again after each rest. */
  start(choice: number): void {
    this.showing = choice === SHOW || choice === LIST;
    this.open = choice !== TARGET;
    if (this.showing) this.#player.start(choice);
  }

  enter(choice: number): void {
    this.#visited = this.#restDue = false;
    this.#joystick?.reset();
    this.#track.enter(choice);
  }

  step(): Outcome {
    const outcome = this.#track.step();
    return this.#restDue && outcome === "running" ? "done" : outcome;
  }

  prepare(): void {
    const track = this.#track;
    const player = this.#player;
    track.prepare();
    if (this.showing) {
      const plays = track.onPath && !this.#visited;
      if (plays) player.advance(this.#plate.dt);
      else player.pause();
      this.#restDue = plays && this.#restsUnpowered && player.resting;
    }
    if (this.#joystick && this.open && !this.#restDue) this.#serve(this.#joystick);
  }

  #serve(joystick: Joystick): void {
    const visited = joystick.isInUse();
    if (!visited && !this.#visited) return;
    const { course, outline } = this.#plate;
    const { playReach, halfWidths } = outline;
    course.aim(playReach * halfWidths[0] * joystick.x, playReach * halfWidths[1] * joystick.y);
    if (visited === this.#visited) return;
    course.aiming = this.#visited = visited;
    this.#track.redirect();
  }
}

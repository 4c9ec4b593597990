import { clamp, ease } from "../../../shared/numbers.js";
import type { Path } from "../../../shared/paths.js";
import { Preview } from "../../../shared/preview.js";
import { COMMAND_TIMEOUT_MS } from "../../../shared/protocol.js";
import { TILT_SPEED } from "../../mechanisms/mechanism.js";
import { Balancer } from "../balancer.js";
import type { Plate } from "../plate.js";
import { GENTLE } from "../states.js";
import type { Mode, Outcome } from "./mode.js";
import { Track } from "./track.js";

/** For a rig whose lag setup has not measured. It is on the long side, which makes the balancer gentle. */
const ASSUMED_LAG_SECONDS = 0.35;
/** The reference eases over to the start of the path in this time. The ball then has until `PATIENCE_SECONDS`. */
const APPROACH_SECONDS = 2;
const PATIENCE_SECONDS = 8;
/** The ball has arrived within this distance, in half widths, and below this speed, in half widths a second. */
const ARRIVED_DISTANCE = 0.04;
const ARRIVED_SPEED = 0.1;
/** A command holds for this many steps. After that the plate is held level. */
const FRESH_STEPS = 3;
/**
 * A strong current that swings to and fro moves no plate, and would pass for a jam. So for `SWING_SECONDS` after a
 * command beyond `SWING` one way, the other way gets at most `SWUNG`. Both are shares of the limit.
 */
const SWING_SECONDS = 0.2;
const SWING = 0.3;
const SWUNG = GENTLE - 0.01;

/**
 * Tracking with a controller on the host, which needs no gains. The rig catches the ball and balances it over to the
 * start of the path. There the host's commands take over, until the ball is lost or nears a bare edge.
 */
export class Driven implements Mode {
  paths: readonly Path[] = [];
  readonly #plate: Plate;
  /** It has no laws, so it only catches the ball, and says when to let go of it. */
  readonly #track: Track;
  readonly #balancers: readonly Balancer[];
  /** A glide needs one, though nothing looks ahead here. */
  readonly #preview = new Preview([0]);
  /** For x and y: where the ball was caught, and the host's last command. */
  readonly #caughtAt = [0, 0];
  readonly #commands = [0, 0];
  /** The last step with a command beyond `SWING`: for x down, x up, y down and y up. */
  readonly #swungAt = [0, 0, 0, 0];
  #path = 0;
  #onPath = false;
  /** Steps since the ball was caught, and then since the path began. */
  #steps = 0;
  #stepsSinceCommand = 0;
  #hostSteers = false;

  constructor(plate: Plate) {
    const { balancers, tilts, ball, dt } = plate;
    this.#plate = plate;
    this.#track = new Track(plate, [undefined, undefined], []);
    this.#balancers =
      balancers ?? tilts.map((tilt) => new Balancer(tilt, ball, ASSUMED_LAG_SECONDS, dt, TILT_SPEED));
  }

  get onPath(): boolean {
    return this.#onPath;
  }

  enter(argument: number): void {
    this.#path = argument;
    this.#onPath = this.#hostSteers = false;
    this.#track.enter(argument);
  }

  /** On the path, at any time: sets each axis's command to the host's, as far as the plate can take it. */
  command(x: number, y: number): void {
    this.#commands[0] = x;
    this.#commands[1] = y;
    this.#stepsSinceCommand = 0;
    this.#hostSteers = true;
    this.#obey();
  }

  step(): Outcome {
    const track = this.#track;
    if (track.following) track.checkBall();
    if (!track.following) {
      this.#onPath = this.#hostSteers = false;
      return track.step();
    }
    if (!this.#onPath) this.#approach();
    else if (++this.#stepsSinceCommand * this.#plate.dt * 1000 > COMMAND_TIMEOUT_MS) return "done";
    else if (this.#hostSteers && this.#stepsSinceCommand <= FRESH_STEPS) this.#obey();
    else this.#holdLevel();
    return "running";
  }

  prepare(): void {
    const { axes, course, dt } = this.#plate;
    if (!this.#track.following) {
      this.#track.prepare();
      this.#steps = 0;
      return;
    }
    this.#steps++;
    if (!this.#onPath && this.#hasArrived()) this.#beginPath();
    for (let i = 0; i < 2 && this.#onPath; i++) {
      if (course.aiming) course.glides[i].aim(course.target[i], this.#preview);
      const curve = course.aiming ? course.glides[i].next : this.paths[this.#path][i];
      axes[i].reference = (course.aiming ? 1 : course.size) * curve(this.#steps * course.speed * dt);
    }
  }

  #approach(): void {
    const { axes, tilts, ball, course, dt } = this.#plate;
    for (let i = 0; i < 2; i++) {
      if (this.#steps === 0) {
        this.#caughtAt[i] = axes[i].position;
        this.#balancers[i].reset(true);
      }
      const from = this.#caughtAt[i];
      const start = course.aiming ? course.target[i] : course.size * this.paths[this.#path][i](0);
      axes[i].reference = from + (start - from) * ease((this.#steps * dt) / APPROACH_SECONDS);
      if (ball.known) this.#balancers[i].steer(0);
      else tilts[i].steer(0);
      tilts[i].restrain();
    }
  }

  #hasArrived(): boolean {
    const { axes, ball, dt } = this.#plate;
    const seconds = this.#steps * dt;
    if (ball.state !== "seen" || seconds < APPROACH_SECONDS) return false;
    for (let i = 0; i < 2 && seconds < PATIENCE_SECONDS; i++) {
      const { position, reference, halfWidth } = axes[i];
      if (Math.abs(position - reference) > ARRIVED_DISTANCE * halfWidth) return false;
      if (Math.abs(this.#balancers[i].velocity) > ARRIVED_SPEED * halfWidth) return false;
    }
    return true;
  }

  #beginPath(): void {
    const { axes, course } = this.#plate;
    this.#onPath = true;
    this.#swungAt.fill(-Infinity);
    this.#steps = this.#stepsSinceCommand = 0;
    for (let i = 0; i < 2; i++) course.glides[i].begin(axes[i].reference, this.#preview);
  }

  #obey(): void {
    const { tilts, sluggish } = this.#plate;
    for (let i = 0; i < 2; i++) {
      tilts[i].axis.command = sluggish ? this.#current(i) : this.#commands[i];
      tilts[i].restrain();
    }
  }

  /** The host's command to a current-driven axis, with its swings held back. */
  #current(axis: number): number {
    const { axes, dt } = this.#plate;
    const { limit } = axes[axis];
    const command = this.#commands[axis];
    const up = command > 0 ? 1 : 0;
    if (Math.abs(command) > SWING * limit) this.#swungAt[2 * axis + up] = this.#steps;
    const swings = (this.#steps - this.#swungAt[2 * axis + 1 - up]) * dt <= SWING_SECONDS;
    return swings ? clamp(command, SWUNG * limit) : command;
  }

  #holdLevel(): void {
    const plate = this.#plate;
    if (this.#hostSteers) plate.resetTilts();
    this.#hostSteers = false;
    plate.tilts[0].steer(0);
    plate.tilts[1].steer(0);
  }
}

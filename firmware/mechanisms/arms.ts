import { AXES } from "../../shared/gains.js";
import { type ArmMix, armReach, mixingOf } from "../../shared/mixing.js";
import { clamp, largest } from "../../shared/numbers.js";
import { Outline } from "../../shared/outline.js";
import { hasSteppers } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import type { Ball } from "../control/ball.js";
import { PlateAxis } from "../control/plate-axis.js";
import { DRIFT, type PoweredState, RESPONSE } from "../control/states.js";
import type { Actuator } from "../drivers/actuator.js";
import { ArmHoming } from "./arm-homing.js";
import { DirectTilt } from "./direct-tilt.js";
import { Jog } from "./jog.js";
import type { Mechanism, PlacedArms, Trip } from "./mechanism.js";
import { ServoWatch } from "./servo-watch.js";

/** Steppers have lost their zero if the tilt, averaged over this time, reaches this angle or this share of the limit. */
const DRIFT_SECONDS = 3;
const MAX_DRIFT_RAD = 0.1;
const MAX_DRIFT_SHARE = 0.6;

/**
 * A plate on two, three or six servos or steppers. Every arm follows from the same two tilts, so none can fight
 * another. A tilt that is too steep or too sudden for any of them is scaled down as a whole, and keeps its direction.
 */
export class Arms implements Mechanism, PlacedArms {
  readonly axes: readonly PlateAxis[];
  readonly tilts: readonly DirectTilt[];
  readonly modes: Mechanism["modes"];
  readonly sluggish = false;
  readonly actuators: readonly Actuator[];
  placed = false;
  readonly #responses: readonly ServoWatch[];
  readonly #mixing: readonly ArmMix[];
  readonly #count: number;
  readonly #reach: number;
  /** The squares of a tilt, and of its change in a step, that every arm can follow whatever their direction. */
  readonly #easyTilt: number;
  readonly #easyChange: number;
  /** The most that a tilt may change in a step, in rad, and an arm's place. */
  readonly #slew: number;
  readonly #stride: number;
  readonly #driftGain: number;
  readonly #maxDrift: number;
  readonly #moving: boolean;
  /** The present state's. */
  #watches = 0;
  #appliedX = 0;
  #appliedY = 0;
  /** What was applied when the step began, which the slew limit counts from. */
  #fromX = 0;
  #fromY = 0;
  #driftX = 0;
  #driftY = 0;

  constructor(actuators: readonly Actuator[], settings: Settings) {
    const dt = settings["loop.stepMs"] / 1000;
    this.actuators = actuators;
    this.axes = AXES.map((_, i) => new PlateAxis(i, settings));
    this.tilts = this.axes.map((axis) => new DirectTilt(axis, dt));
    const outline = new Outline(settings);
    this.#responses = this.axes.map((_, i) => new ServoWatch(this.axes, i, outline, dt));
    this.#mixing = mixingOf(settings);
    this.#reach = armReach(settings);
    this.#slew = settings["limits.rate"] * dt;
    this.#stride = actuators[0].topSpeed * dt;
    this.#moving = hasSteppers(settings);
    this.#count = actuators.length;
    const rooms = this.#mixing.map(({ x, y, level }) => (this.#reach - Math.abs(level)) / Math.hypot(x, y));
    const strides = this.#mixing.map(({ x, y }) => this.#stride / Math.hypot(x, y));
    this.#easyTilt = Math.max(0, Math.min(...rooms)) ** 2;
    this.#easyChange = Math.min(this.#slew, ...strides) ** 2;
    this.#driftGain = dt / DRIFT_SECONDS;
    this.#maxDrift = Math.min(MAX_DRIFT_RAD, MAX_DRIFT_SHARE * this.axes[0].limit);
    this.modes = { homing: new ArmHoming(this, settings), arms: new Jog(this) };
  }

  get switches(): number {
    let switches = 0;
    for (let i = 0; i < this.#count; i++) if (this.actuators[i].switchClosed) switches |= 1 << i;
    return switches;
  }

  levelOf(arm: number): number {
    const { x, y, level } = this.#mixing[arm];
    return clamp(level + x * this.axes[0].trim + y * this.axes[1].trim, this.#reach);
  }

  enter({ watches, probes }: PoweredState): void {
    this.#watches = watches;
    this.#responses[0].reset(probes);
    this.#responses[1].reset(probes);
  }

  beginStep(): void {
    this.#fromX = this.#appliedX;
    this.#fromY = this.#appliedY;
  }

  drive(): void {
    const x = this.axes[0];
    const y = this.axes[1];
    if (this.placed) {
      this.placed = false;
      x.command = y.command = this.#appliedX = this.#appliedY = 0;
      return;
    }
    let tiltX = (x.command += x.probe) + x.trim;
    let tiltY = (y.command += y.probe) + y.trim;
    if (tiltX * tiltX + tiltY * tiltY > this.#easyTilt || largest(x.command, y.command) > x.limit)
      this.#shorten(x, y);
    const changeX = x.command - this.#fromX;
    const changeY = y.command - this.#fromY;
    if (changeX * changeX + changeY * changeY > this.#easyChange) this.#slow(x, y, changeX, changeY);
    tiltX = (this.#appliedX = x.command) + x.trim;
    tiltY = (this.#appliedY = y.command) + y.trim;
    const { actuators } = this;
    const mixing = this.#mixing;
    const reach = this.#reach;
    for (let i = 0, count = this.#count; i < count; i++) {
      const mix = mixing[i];
      const place = mix.level + mix.x * tiltX + mix.y * tiltY;
      actuators[i].drive(place > reach ? reach : place < -reach ? -reach : place);
    }
  }

  watch(ball: Ball): Trip | undefined {
    const watches = this.#watches;
    const x = this.#responses[0];
    const y = this.#responses[1];
    const { grip } = ball;
    const watched = grip !== "unwatched";
    const unresponsive = (watches & RESPONSE) !== 0 && (x.isUnresponsive(ball) || y.isUnresponsive(ball));
    ball.unresponsive = unresponsive && watched;
    if (unresponsive && !watched) return "no-response";
    if (!(watches & DRIFT && this.#moving && ball.known)) return undefined;
    const { axes } = this;
    // The tilt that pulls at a held or stuck ball says nothing about where level is.
    if (watched && grip !== "free") return this.#judgeDrift(axes[0].level, axes[1].level);
    if (!watched && (x.stuck || y.stuck)) return undefined;
    return this.#judgeDrift(this.#appliedX + axes[0].trim, this.#appliedY + axes[1].trim);
  }

  #judgeDrift(tiltX: number, tiltY: number): Trip | undefined {
    const gain = this.#driftGain;
    const driftX = (this.#driftX += (tiltX - this.#driftX) * gain);
    const driftY = (this.#driftY += (tiltY - this.#driftY) * gain);
    return driftX * driftX + driftY * driftY > this.#maxDrift * this.#maxDrift ? "lost-steps" : undefined;
  }

  move(passed: number): Trip | undefined {
    if (!this.#moving) return undefined;
    const { actuators } = this;
    for (let i = 0, count = this.#count; i < count; i++) {
      const trip = actuators[i].move?.(passed);
      if (trip) return trip;
    }
    return undefined;
  }

  release(doubtful: boolean): void {
    for (let i = 0; i < this.actuators.length; i++) this.actuators[i].release();
    for (let i = 0; i < 2; i++) {
      this.axes[i].command = this.axes[i].probe = 0;
      // Steppers find their zero anew, which undoes the lost steps that the trim made up for.
      if (doubtful || this.#moving) this.axes[i].trim = this.axes[i].level = 0;
    }
    this.#appliedX = this.#appliedY = this.#driftX = this.#driftY = 0;
  }

  /** Shortens the tilt to the limit and to every arm's travel. */
  #shorten(x: PlateAxis, y: PlateAxis): void {
    const { command: tiltX, trim: trimX, limit } = x;
    const { command: tiltY, trim: trimY } = y;
    const mixing = this.#mixing;
    const reach = this.#reach;
    let excess = largest(tiltX, tiltY) / limit;
    for (let i = this.#count; i--;) {
      const { x: perX, y: perY, level } = mixing[i];
      const way = perX * tiltX + perY * tiltY;
      const share = way / ((way < 0 ? -reach : reach) - level - perX * trimX - perY * trimY);
      if (share > excess) excess = share;
    }
    if (excess <= 1) return;
    x.command = clamp(tiltX / excess, limit);
    y.command = clamp(tiltY / excess, limit);
  }

  /** Shortens the tilt's change to what all arms can do in a step. */
  #slow(x: PlateAxis, y: PlateAxis, changeX: number, changeY: number): void {
    const mixing = this.#mixing;
    let furthest = 0;
    for (let i = this.#moving ? this.#count : 0; i--;) {
      const mix = mixing[i];
      const way = mix.x * changeX + mix.y * changeY;
      if (way > furthest) furthest = way;
      else if (-way > furthest) furthest = -way;
    }
    const haste = largest(largest(changeX, changeY) / this.#slew, furthest / this.#stride);
    if (haste <= 1) return;
    x.command = this.#fromX + changeX / haste;
    y.command = this.#fromY + changeY / haste;
  }
}

import type { StepperScale } from "../../shared/mixing.js";
import type { Input, Output, Pulses } from "../board.js";
import type { Actuator } from "./actuator.js";

/** Seeking its zero, it would cross its whole travel in this time. It leaves a switch at this share of that speed. */
const SEEKING_MS = 2000;
const LEAVING = 0.25;
/** A switch is open beyond this share of the travel. If it is closed there for `SWITCH_TICKS`, steps were lost. */
const SWITCH_ZONE = 0.25;
const SWITCH_TICKS = 3;
/** A tick's pulses take this share of it, so that none pile up. A longer tick, in ms, counts as this. */
const FILL = 0.98;
const LONGEST_TICK = 20;

/** `trusting` is ready, but with a direction that setup has yet to find. */
type Phase = "off" | "seeking" | "leaving" | "ready" | "trusting";

export interface StepperOptions extends StepperScale {
  pulses: Pulses;
  /** Shared by all the drivers, and the level that gives them power. */
  enable: Output;
  enableLevel: number;
  /** Closes to ground at the low end of the travel. */
  limitSwitch: Input | undefined;
  /** Whether steps with DIR high lead toward the rest. */
  reversed: boolean;
  /** In degrees a second, and a second squared. */
  speed: number;
  acceleration: number;
}

/** A stepper on a STEP/DIR driver. It always brakes in time for its goal. Positions are in pulses from its rest. */
export class Stepper implements Actuator {
  readonly topSpeed: number;
  ready = false;
  #goal = 0;
  #position = 0;
  /** In pulses a ms, as are all speeds here. */
  #speed = 0;
  /** `#position` as far as its pulses have been queued. */
  #sent = 0;
  #speedLimit = 0;
  /** Whether each tick must look at the switch, or for the end of a search. */
  #watchful = false;
  readonly #acceleration: number;
  readonly #pulses: Pulses;
  readonly #sign: number;
  readonly #halfTravel: number;
  readonly #fastest: number;
  readonly #options: StepperOptions;
  #phase: Phase = "off";
  #closedFor = 0;

  constructor(options: StepperOptions) {
    this.#options = options;
    this.#sign = options.reversed ? -1 : 1;
    this.#pulses = options.pulses;
    this.#halfTravel = options.travel / 2;
    this.#fastest = (FILL * options.speed * options.perDegree) / 1e3;
    this.#acceleration = (FILL * options.acceleration * options.perDegree) / 1e6;
    this.topSpeed = (1e3 * this.#fastest) / this.#halfTravel;
  }

  get place(): number {
    return this.#position / this.#halfTravel - 1;
  }

  get switchClosed(): boolean {
    return this.#options.limitSwitch?.read() === 0;
  }

  engage(seek: boolean): void {
    const { enable, enableLevel, pulses, limitSwitch, travel, cycle } = this.#options;
    enable.write(enableLevel);
    // It may be anywhere, so it runs into its rest, where it slips by whole cycles. Ending on a whole cycle since
    // power-up leaves it in the same place every time.
    const turned = this.#sign * pulses.read();
    if (seek) this.#begin("seeking", turned - cycle * (Math.floor((turned - travel) / cycle) - 1), 0);
    // Its coils may lift it off a switch, so it gets room to come down again.
    else this.#begin("trusting", limitSwitch ? cycle : 0, limitSwitch ? cycle : 0);
  }

  drive(place: number): void {
    this.#goal = (place + 1) * this.#halfTravel;
  }

  move(passed: number): "homing" | "lost-steps" | undefined {
    const trip = this.#watchful && this.#watch();
    if (trip) return trip;
    if (this.#speed !== 0 || this.#position !== this.#goal)
      this.#advance(passed < LONGEST_TICK ? passed : LONGEST_TICK);
    return undefined;
  }

  release(): void {
    this.#options.enable.write(1 - this.#options.enableLevel);
    this.#begin("off", 0, 0);
  }

  #begin(phase: Phase, position: number, goal: number): void {
    const { travel, limitSwitch } = this.#options;
    const gentle = Math.min(this.#fastest, travel / SEEKING_MS);
    this.#watchful = phase === "seeking" || phase === "leaving" || (phase === "ready" && !!limitSwitch);
    this.#phase = phase;
    this.ready = phase === "ready" || phase === "trusting";
    this.#speedLimit = this.ready ? this.#fastest : phase === "leaving" ? LEAVING * gentle : gentle;
    this.#position = this.#sent = position;
    this.#goal = goal;
    this.#speed = this.#closedFor = 0;
  }

  #watch(): "homing" | "lost-steps" | undefined {
    if (!this.ready) return this.#seek() ? undefined : "homing";
    const amiss = this.switchClosed && this.#sent > SWITCH_ZONE * this.#options.travel;
    return (this.#closedFor = amiss ? this.#closedFor + 1 : 0) >= SWITCH_TICKS ? "lost-steps" : undefined;
  }

  /** With a switch, zero is where it opens. Returns false if it has not closed, or opened, where it should. */
  #seek(): boolean {
    const { limitSwitch, travel } = this.#options;
    const arrived = this.#position === this.#goal;
    const leaving = this.#phase === "leaving";
    if (limitSwitch ? leaving && !this.switchClosed : arrived) this.#begin("ready", 0, 0);
    else if (!leaving && this.switchClosed) this.#begin("leaving", 0, SWITCH_ZONE * travel);
    else if (arrived) return false;
    return true;
  }

  #advance(milliseconds: number): void {
    const change = this.#acceleration * milliseconds;
    const goal = this.#goal;
    const left = goal - this.#position;
    const backward = left < 0;
    // The fastest speed from which it can stop within the distance, losing `change` a tick.
    let size = (backward ? -left : left) / milliseconds;
    if (size > change) {
      const ticks = (Math.sqrt(0.25 + (2 * size) / change) + 0.5) | 0;
      size = size / ticks + (ticks - 1) * change * 0.5;
    }
    if (size > this.#speedLimit) size = this.#speedLimit;
    const last = this.#speed;
    let speed = backward ? -size : size;
    if (speed > last + change) speed = last + change;
    else if (speed < last - change) speed = last - change;
    const miss = left - speed * milliseconds;
    const position = miss * miss < 1e-12 ? goal : goal - miss;
    const ahead = position - this.#sent;
    const steps = (ahead < 0 ? ahead - 0.5 : ahead + 0.5) | 0;
    if (steps !== 0 && !this.#pulses.write(this.#sign * steps, FILL * milliseconds)) return;
    this.#sent += steps;
    this.#position = position;
    this.#speed = speed;
  }
}

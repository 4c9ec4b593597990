import { stepperScale } from "../../shared/mixing.js";
import { clamp } from "../../shared/numbers.js";
import { hasSteppers, hasSwitches } from "../../shared/parts.js";
import { type ArmNumber, ARMS, type Settings } from "../../shared/settings.js";
import { DEGREE } from "../angles.js";
import { servoSpeed } from "./flaws.js";
import { type Linkage, PHYSICS_STEP, type SimulatedArm } from "./model.js";

/** A servo turns by 90° from 1 to 2 ms. In rad per s of pulse. */
export const SERVO_TURN = (90 * DEGREE) / 0.001;
/** A stepper's switch is closed within this many rad of the rest. */
const SWITCH_TRAVEL = 2 * DEGREE;
/** A stepper's rotor follows its coils with this time constant, in s. */
const ROTOR_LAG = 0.004;

/** In s: the pulse half way between a servo's ends, for which a builder fits its horn, and the way to either end. */
export function pulseRange(settings: Settings, arm: ArmNumber): { middle: number; half: number } {
  const [low, high] = [settings[`servos.minPulse${arm}`], settings[`servos.maxPulse${arm}`]];
  return { middle: (high + low) / 2e6, half: (high - low) / 2e6 };
}

/** A servo or a stepper, from its pins to its shaft. */
export abstract class Arm {
  /** The shaft's, in rad from the middle of its travel. Positive raises the plate. */
  angle = 0;
  powered = false;
  /** The width of a servo's pulses, in s. */
  pulse = 0;
  /** Something holds the shaft fast. */
  jammed = false;
  protected readonly model: SimulatedArm;
  protected readonly linkage: Linkage;
  protected readonly sign: number;

  constructor(model: SimulatedArm, linkage: Linkage) {
    this.model = model;
    this.linkage = linkage;
    this.sign = model.reversed ? -1 : 1;
  }

  /** Lets `PHYSICS_STEP` pass. */
  abstract step(): void;
}

class ServoArm extends Arm {
  readonly #middlePulse: number;
  /** All servos on its supply. */
  readonly #neighbours: ServoArm[];
  #speed = 0;

  constructor(model: SimulatedArm, linkage: Linkage, middlePulse: number, neighbours: ServoArm[]) {
    super(model, linkage);
    this.#neighbours = neighbours;
    neighbours.push(this);
    this.#middlePulse = middlePulse;
  }

  step(): void {
    const { lag, topSpeed, sinking } = this.linkage;
    if (this.jammed || !this.powered) {
      this.#speed = 0;
      if (!this.jammed) this.angle -= clamp(this.angle + SERVO_TURN * 0.0005, sinking * PHYSICS_STEP);
      return;
    }
    const goal = this.sign * SERVO_TURN * (this.pulse - this.#middlePulse) + this.model.offset;
    let load = 0;
    for (const servo of this.#neighbours) load += Math.abs(servo.#speed) / topSpeed / this.#neighbours.length;
    const wanted = servoSpeed(this.linkage, goal, this.angle, load);
    this.#speed += ((wanted - this.#speed) * PHYSICS_STEP) / (lag / 4);
    this.angle += this.#speed * PHYSICS_STEP;
  }
}

/** The rotor goes to the nearest place that its coils pull to, so against its rest, or held, it slips by whole cycles. */
export class StepperArm extends Arm {
  /** The switch's wire is off. */
  switchBroken = false;
  /** The shaft's angle on its rest. */
  readonly rest: number;
  readonly #perPulse: number;
  readonly #cycle: number;
  readonly #hasSwitch: boolean;
  /** Where the coils pull, and the turns that are still to come, one for each physics step. */
  #field: number;
  readonly #coming: number[] = [];

  constructor(model: SimulatedArm, linkage: Linkage, settings: Settings) {
    super(model, linkage);
    const { perDegree, cycle } = stepperScale(settings);
    this.#perPulse = DEGREE / perDegree;
    this.#cycle = cycle * this.#perPulse;
    this.#hasSwitch = hasSwitches(settings);
    this.angle = this.rest = (-settings["steppers.travel"] * DEGREE) / 2;
    this.#field = this.rest + model.offset;
  }

  get switchClosed(): boolean {
    return this.#hasSwitch && !this.switchBroken && this.angle < this.rest + SWITCH_TRAVEL;
  }

  addSteps(steps: number, milliseconds: number): void {
    const parts = Math.max(1, Math.round(milliseconds));
    for (let i = 0; i < parts; i++) this.#coming.push((this.sign * steps * this.#perPulse) / parts);
  }

  /** A knock moves the shaft by whole `cycles`, of four full steps each. */
  slip(cycles: number): void {
    this.angle = Math.max(this.rest, this.angle + cycles * this.#cycle);
  }

  step(): void {
    this.#field += this.#coming.shift() ?? 0;
    if (this.jammed) return;
    const error = this.#field - this.angle;
    const pull = error - this.#cycle * Math.round(error / this.#cycle);
    const speed = this.powered ? pull / ROTOR_LAG : -this.linkage.sinking;
    this.angle = Math.max(this.rest, this.angle + speed * PHYSICS_STEP);
  }
}

/** In the order of their pins. */
export function createArms(linkage: Linkage, settings: Settings): Arm[] {
  const servos: ServoArm[] = [];
  return linkage.arms.map((arm, i) =>
    hasSteppers(settings)
      ? new StepperArm(arm, linkage, settings)
      : new ServoArm(arm, linkage, pulseRange(settings, ARMS[i]).middle, servos),
  );
}

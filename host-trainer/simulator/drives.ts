// What tilts a simulated plate: a gimbal's two motors, or a linkage's arms.
import { clamp } from "../../shared/numbers.js";
import { isServoRig } from "../../shared/settings.js";
import { type Arm, createArms } from "./arms.js";
import { type Linkage, type Mechanics, type Pair, PHYSICS_STEP, type RigModel } from "./model.js";

/** The time constant with which a plate follows its rods. */
const GIVE_SECONDS = 0.008;

/** The truth about one axis, in SI units. `angle` is from true level. */
export class Body {
  position = 0;
  velocity = 0;
  angle = 0;
  rate = 0;
  /** The motor's current, or a servo's angle from its middle; nothing while the motor has no power. */
  input: number | undefined;
  /** Something holds the plate fast. */
  jammed = false;
}

export interface Drive {
  readonly arms?: readonly Arm[];
  /** How far the plate has slid along x and y, in m. */
  readonly shift: readonly number[];
  /** The plate's angle along an axis as the ball feels it, past any slack. */
  tilt(axis: number): number;
  /** Lets `PHYSICS_STEP` pass for one axis: first x, then y. Returns how far the plate slid in it, in m. */
  turn(axis: number): number;
}

/** Dry friction takes up to `loss` off a speed, and holds what is at rest. */
export function brake(speed: number, loss: number): number {
  return speed - clamp(speed, loss);
}

/** A motor or a servo on each axis, as `Mechanics` describes them. */
export class GimbalDrive implements Drive {
  readonly shift = [0, 0];
  readonly #axes: Pair<Body>;
  readonly #mechanics: Mechanics;
  readonly #servo: boolean;
  readonly #felt = [0, 0];

  constructor(axes: Pair<Body>, { mechanics, settings }: RigModel) {
    this.#axes = axes;
    this.#mechanics = mechanics;
    this.#servo = isServoRig(settings);
  }

  tilt(i: number): number {
    const { angle } = this.#axes[i];
    return (this.#felt[i] = angle + clamp(this.#felt[i] - angle, (this.#mechanics.backlash ?? 0) / 2));
  }

  turn(i: number): number {
    const m = this.#mechanics;
    const axis = this.#axes[i];
    // A servo's gears hold the plate when it has no pulses.
    if (axis.jammed || (this.#servo && axis.input === undefined)) {
      axis.rate = 0;
      return 0;
    }
    const drive = (axis.input ?? 0) + m.imbalance[i] + m.coupling * (this.#axes[1 - i].input ?? 0);
    const leverAngle = this.#servo ? axis.angle - m.lean[i] : axis.angle;
    const push =
      m.motorGain * drive - m.damping * axis.rate + m.topHeavy * leverAngle + m.ballWeight * axis.position;
    if (axis.rate === 0 && Math.abs(push) < m.motorGain * (m.motorStiction ?? 0)) return 0;
    const rate = brake(axis.rate + push * PHYSICS_STEP, m.motorGain * m.motorFriction * PHYSICS_STEP);
    const free = axis.angle + ((axis.rate + rate) / 2) * PHYSICS_STEP;
    const stopped = Math.abs(free - m.lean[i]) > m.stop;
    axis.angle = stopped ? m.lean[i] + clamp(free - m.lean[i], m.stop) : free;
    axis.rate = stopped ? 0 : rate;
    return 0;
  }
}

/** Servos or steppers, each of which adds its own tilt and sideways shift. */
export class LinkageDrive implements Drive {
  readonly arms: readonly Arm[];
  readonly shift = [0, 0];
  readonly #axes: Pair<Body>;
  readonly #model: RigModel;
  readonly #linkage: Linkage;
  /** Each shaft's angle as the plate feels it, past the slack. */
  readonly #felt: number[];

  constructor(axes: Pair<Body>, model: RigModel, linkage: Linkage) {
    this.#axes = axes;
    this.#model = model;
    this.#linkage = linkage;
    this.arms = createArms(linkage, model.settings);
    this.#felt = this.arms.map(({ angle }) => angle);
    for (let i = 0; i < 2; i++) this.#placePlate(i);
  }

  tilt(i: number): number {
    return this.#axes[i].angle;
  }

  turn(i: number): number {
    if (i === 0) this.#moveArms();
    const axis = this.#axes[i];
    const { angle } = axis;
    const shift = this.shift[i];
    this.#placePlate(i);
    axis.rate = (axis.angle - angle) / PHYSICS_STEP;
    return this.shift[i] - shift;
  }

  #moveArms(): void {
    for (let k = 0; k < this.arms.length; k++) {
      this.arms[k].step();
      const gap = this.arms[k].angle - this.#felt[k];
      this.#felt[k] += ((gap - clamp(gap, this.#linkage.backlash / 2)) * PHYSICS_STEP) / GIVE_SECONDS;
    }
  }

  #placePlate(i: number): void {
    const { arms } = this.#linkage;
    let angle = this.#model.mechanics.lean[i];
    let shift = 0;
    for (let k = 0; k < arms.length; k++) {
      const lift = Math.sin(this.#felt[k]);
      angle += arms[k].tilt[i] * lift;
      shift += arms[k].shift[i] * lift;
    }
    this.#axes[i].angle = angle;
    this.shift[i] = shift;
  }
}

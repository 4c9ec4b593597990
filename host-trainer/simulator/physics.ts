import type { Point } from "../../shared/corner-map.js";
import { clamp } from "../../shared/numbers.js";
import { halfWidths, isServoRig } from "../../shared/settings.js";
import type { Arm } from "./arms.js";
import { warpSlope } from "./flaws.js";
import { project } from "./optics.js";
import type { Mechanics, Pair, RigModel } from "./model.js";

/** The integration step, in s. */
export const PHYSICS_STEP = 0.001;
/** The share of its speed that the ball keeps off the rim. */
export const BOUNCE = 0.2;
/** A rolling solid ball feels this share of any acceleration along the plate. */
export const ROLLING = 5 / 7;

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

/** A plate with a ball on it, as its motors, its encoders and its camera meet it. */
export interface World {
  readonly axes: readonly Body[];
  /** For x and y, how many steps the ball has spent against the rim. */
  readonly rimSteps: number[];
  /** Lets `PHYSICS_STEP` pass. */
  step(): void;
  /** What an axis's encoder has turned by, in rad of the plate. */
  encoderAngle(axis: number): number;
  /** Where the camera sees the ball, if it misjudges its place by so many m. */
  see(missX: number, missY: number): Point;
  /** The servos or steppers of a rig with a linkage. `step` moves them, and the plate with them. */
  readonly arms?: readonly Arm[];
  /** On a rig with a linkage. */
  readonly ball?: LooseBall;
}

/** A ball that can be put on the plate, be taken off, and fall. It starts off a plate that has no rim. */
export interface LooseBall {
  readonly state: "rolling" | "held" | "off";
  /** How often it has rolled over the edge. */
  readonly falls: number;
  /** Holds it still on the plate, so many m from the centre. */
  hold(place: Point): void;
  letGo(): void;
  takeOff(): void;
}

/** Dry friction takes up to `loss` off a speed, and holds what is at rest. */
function brake(speed: number, loss: number): number {
  return speed - clamp(speed, loss);
}

/** A plate on two axes with a ball inside a rim. */
export class Physics implements World {
  readonly axes = [new Body(), new Body()] as const;
  readonly rimSteps = [0, 0];
  readonly #model: RigModel;
  readonly #mechanics: Mechanics;
  readonly #halfWidths: Pair;
  readonly #servo: boolean;
  /** Each axis's angle as the ball feels it, past the slack. */
  readonly #felt = [0, 0];

  constructor(model: RigModel) {
    const { mechanics, settings } = (this.#model = model);
    this.#mechanics = mechanics;
    this.#halfWidths = halfWidths(settings);
    this.#servo = isServoRig(settings);
  }

  step(): void {
    for (let i = 0; i < 2; i++) {
      this.#rollBall(i);
      this.#turnPlate(i);
    }
  }

  encoderAngle(axis: number): number {
    return this.axes[axis].angle;
  }

  see(missX: number, missY: number): Point {
    return project(this.#model, this.axes[0].position + missX, this.axes[1].position + missY);
  }

  #rollBall(i: number): void {
    const { ballGain, rollingFriction, backlash = 0 } = this.#mechanics;
    const axis = this.axes[i];
    const other = this.axes[1 - i];
    this.#felt[i] = axis.angle + clamp(this.#felt[i] - axis.angle, backlash / 2);
    const slope = warpSlope(this.#model, i, this.axes[0].position, this.axes[1].position);
    const gravity = ballGain * Math.sin(this.#felt[i] - slope) * (i === 0 ? Math.cos(other.angle) : 1);
    const centrifugal = ROLLING * axis.rate * (axis.position * axis.rate + other.position * other.rate);
    const velocity = brake(
      axis.velocity + (gravity + centrifugal) * PHYSICS_STEP,
      rollingFriction * PHYSICS_STEP,
    );
    const free = axis.position + ((axis.velocity + velocity) / 2) * PHYSICS_STEP;
    axis.position = clamp(free, this.#halfWidths[i]);
    axis.velocity = axis.position === free ? velocity : -BOUNCE * velocity;
    if (axis.position !== free) this.rimSteps[i]++;
  }

  #turnPlate(i: number): void {
    const m = this.#mechanics;
    const axis = this.axes[i];
    // A servo's gears hold the plate when it has no pulses.
    if (axis.jammed || (this.#servo && axis.input === undefined)) {
      axis.rate = 0;
      return;
    }
    const drive = (axis.input ?? 0) + m.imbalance[i] + m.coupling * (this.axes[1 - i].input ?? 0);
    const leverAngle = this.#servo ? axis.angle - m.lean[i] : axis.angle;
    const push =
      m.motorGain * drive - m.damping * axis.rate + m.topHeavy * leverAngle + m.ballWeight * axis.position;
    if (axis.rate === 0 && Math.abs(push) < m.motorGain * (m.motorStiction ?? 0)) return;
    const rate = brake(axis.rate + push * PHYSICS_STEP, m.motorGain * m.motorFriction * PHYSICS_STEP);
    const free = axis.angle + ((axis.rate + rate) / 2) * PHYSICS_STEP;
    const stopped = Math.abs(free - m.lean[i]) > m.stop;
    axis.angle = stopped ? m.lean[i] + clamp(free - m.lean[i], m.stop) : free;
    axis.rate = stopped ? 0 : rate;
  }
}

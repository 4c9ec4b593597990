import type { Point } from "../../shared/corner-map.js";
import { clamp } from "../../shared/numbers.js";
import { Outline } from "../../shared/outline.js";
import { type Arm, createArms } from "./arms.js";
import { warpSlope } from "./flaws.js";
import type { Linkage, RigModel } from "./model.js";
import { project } from "./optics.js";
import { Body, BOUNCE, type LooseBall, PHYSICS_STEP, ROLLING, type World } from "./physics.js";

/** The plate follows its rods with this time constant, in s. */
const GIVE = 0.008;
/** The rim rubs this share of the ball's speed off a second. */
const RIM_DRAG = 0.5;

/** A plate of any shape on servos or steppers, each of which adds its own tilt and sideways shift. */
export class ArmPhysics implements World, LooseBall {
  readonly axes = [new Body(), new Body()] as const;
  readonly rimSteps = [0, 0];
  readonly arms: readonly Arm[];
  readonly ball: LooseBall = this;
  state: LooseBall["state"];
  falls = 0;
  readonly #model: RigModel;
  readonly #linkage: Linkage;
  readonly #outline: Outline;
  /** Each shaft's angle as the plate feels it, past the slack. */
  readonly #felt: number[];
  readonly #shift = [0, 0];

  constructor(model: RigModel, linkage: Linkage) {
    this.#model = model;
    this.#linkage = linkage;
    this.#outline = new Outline(model.settings);
    this.arms = createArms(linkage, model.settings);
    this.#felt = this.arms.map(({ angle }) => angle);
    this.state = this.#outline.rim ? "rolling" : "off";
  }

  hold(place: Point): void {
    this.state = "held";
    this.axes.forEach((axis, i) => Object.assign(axis, { position: place[i], velocity: 0 }));
  }

  letGo(): void {
    if (this.state === "held") this.state = "rolling";
  }

  takeOff(): void {
    this.state = "off";
  }

  step(): void {
    this.arms.forEach((arm, i) => {
      arm.step();
      const gap = arm.angle - this.#felt[i];
      this.#felt[i] += ((gap - clamp(gap, this.#linkage.backlash / 2)) * PHYSICS_STEP) / GIVE;
    });
    for (let i = 0; i < 2; i++) this.#movePlate(i);
    if (this.state !== "rolling") return;
    this.#rollBall();
    this.#meetEdge();
  }

  encoderAngle(): number {
    return 0;
  }

  see(missX: number, missY: number): Point {
    const [x, y] = this.axes;
    return project(this.#model, x.position + this.#shift[0] + missX, y.position + this.#shift[1] + missY);
  }

  #movePlate(i: number): void {
    const axis = this.axes[i];
    let angle = this.#model.mechanics.lean[i];
    let shift = 0;
    this.#linkage.arms.forEach((arm, k) => {
      angle += arm.tilt[i] * Math.sin(this.#felt[k]);
      shift += arm.shift[i] * Math.sin(this.#felt[k]);
    });
    axis.rate = (angle - axis.angle) / PHYSICS_STEP;
    axis.angle = angle;
    // A plate that slides leaves most of the ball behind.
    if (this.state === "rolling") axis.position -= ROLLING * (shift - this.#shift[i]);
    this.#shift[i] = shift;
  }

  #rollBall(): void {
    const { ballGain, rollingFriction } = this.#model.mechanics;
    const [x, y] = this.axes;
    for (let i = 0; i < 2; i++) {
      const slope = warpSlope(this.#model, i, x.position, y.position);
      this.axes[i].velocity += ballGain * Math.sin(this.axes[i].angle - slope) * PHYSICS_STEP;
    }
    const kept = Math.max(0, 1 - (rollingFriction * PHYSICS_STEP) / Math.hypot(x.velocity, y.velocity) || 0);
    for (const axis of this.axes) axis.position += (axis.velocity *= kept) * PHYSICS_STEP;
  }

  #meetEdge(): void {
    const [x, y] = this.axes;
    const { rim, round, halfWidths } = this.#outline;
    const outward = this.#outline.outward(x.position, y.position);
    if (outward <= 1) return;
    if (!rim) {
      this.state = "off";
      this.falls++;
      return;
    }
    const speedOut = (x.velocity * x.position + y.velocity * y.position) / (outward * halfWidths[0]) ** 2;
    this.axes.forEach((axis, i) => {
      if (!round && Math.abs(axis.position) <= halfWidths[i]) return;
      axis.velocity -= (1 + BOUNCE) * (round ? Math.max(0, speedOut) * axis.position : axis.velocity);
      axis.velocity *= 1 - RIM_DRAG * PHYSICS_STEP;
      axis.position = round ? axis.position / outward : clamp(axis.position, halfWidths[i]);
      this.rimSteps[i]++;
    });
  }
}

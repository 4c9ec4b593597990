import type { Point } from "../../shared/corner-map.js";
import { clamp } from "../../shared/numbers.js";
import { Outline } from "../../shared/outline.js";
import type { Arm } from "./arms.js";
import { Body, brake, type Drive, GimbalDrive, LinkageDrive } from "./drives.js";
import { warpSlope } from "./flaws.js";
import { PHYSICS_STEP, type RigModel } from "./model.js";
import { project } from "./optics.js";

/** The share of its speed that the ball keeps off the rim. */
const BOUNCE = 0.2;
/** A round rim rubs this share of the ball's speed off a second. */
const RIM_DRAG = 0.5;
/** A rolling solid ball feels this share of any acceleration along the plate. */
const ROLLING = 5 / 7;

/** A plate with a ball on it, as its motors, its encoders and its camera meet it. */
export interface World {
  readonly axes: readonly Body[];
  /** For x and y, how many steps the ball has spent against the rim. */
  readonly rimSteps: number[];
  /** Lets `PHYSICS_STEP` pass. */
  step(): void;
  /** What an axis's encoder has turned by, in rad of the plate. */
  encoderAngle(axis: number): number;
  /** Where the camera sees the ball, if it misjudges its place by `missX` and `missY` m. */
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
  /** Holds it still on the plate, at a place in m from the centre. */
  hold(place: Point): void;
  letGo(): void;
  takeOff(): void;
}

/** A ball that rolls on a plate, which a gimbal or a linkage tilts. */
export class Physics implements World, LooseBall {
  readonly axes = [new Body(), new Body()] as const;
  readonly rimSteps = [0, 0];
  readonly arms?: readonly Arm[];
  readonly ball?: LooseBall;
  state: LooseBall["state"];
  falls = 0;
  readonly #model: RigModel;
  readonly #drive: Drive;
  readonly #outline: Outline;

  constructor(model: RigModel) {
    const { linkage, settings } = (this.#model = model);
    this.#drive = linkage ? new LinkageDrive(this.axes, model, linkage) : new GimbalDrive(this.axes, model);
    this.arms = this.#drive.arms;
    this.ball = linkage && this;
    // A gimbal is set up from its corners, so it has them.
    this.#outline = new Outline(
      linkage ? settings : { ...settings, "plate.shape": "rectangle", "plate.rim": true },
    );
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
    const drive = this.#drive;
    const rolling = this.state === "rolling";
    for (let i = 0; i < 2; i++) {
      if (rolling) this.#roll(i);
      const slide = drive.turn(i);
      // A plate that slides leaves most of the ball behind.
      if (rolling && slide !== 0) this.axes[i].position -= ROLLING * slide;
    }
    if (rolling && (this.#outline.round || !this.#outline.rim)) this.#meetEdge();
  }

  encoderAngle(axis: number): number {
    return this.axes[axis].angle;
  }

  see(missX: number, missY: number): Point {
    const [x, y] = this.axes;
    const { shift } = this.#drive;
    return project(this.#model, x.position + shift[0] + missX, y.position + shift[1] + missY);
  }

  /** Along one axis, as far as a straight rim allows. */
  #roll(i: number): void {
    const { ballGain, rollingFriction } = this.#model.mechanics;
    const { rim, round, halfWidths } = this.#outline;
    const axis = this.axes[i];
    const other = this.axes[1 - i];
    const slope = warpSlope(this.#model, i, this.axes[0].position, this.axes[1].position);
    const gravity = ballGain * Math.sin(this.#drive.tilt(i) - slope) * (i === 0 ? Math.cos(other.angle) : 1);
    // This term holds for a plate that turns about its own middle, which a linkage's does not.
    const centrifugal = this.arms
      ? 0
      : ROLLING * axis.rate * (axis.position * axis.rate + other.position * other.rate);
    const pulled = axis.velocity + (gravity + centrifugal) * PHYSICS_STEP;
    // Friction opposes the ball's motion. `Mechanics` gives each axis of a gimbal all of it.
    const share = this.arms ? Math.abs(pulled) / Math.sqrt(pulled ** 2 + other.velocity ** 2) || 1 : 1;
    const velocity = brake(pulled, share * rollingFriction * PHYSICS_STEP);
    const move = ((axis.velocity + velocity) / 2) * PHYSICS_STEP;
    const free = axis.position + move;
    axis.position = rim && !round ? clamp(free, halfWidths[i]) : free;
    const atRim = axis.position !== free;
    // The rim of a sliding plate can catch up with a ball that is leaving it, which is no bounce.
    axis.velocity = atRim && move * free > 0 ? -BOUNCE * velocity : velocity;
    if (atRim) this.rimSteps[i]++;
  }

  /** Meets a round rim, or falls where there is no rim. */
  #meetEdge(): void {
    const [x, y] = this.axes;
    const { rim, halfWidths } = this.#outline;
    const outward = this.#outline.outward(x.position, y.position);
    if (outward <= 1) return;
    if (!rim) {
      this.state = "off";
      this.falls++;
      return;
    }
    const speedOut = (x.velocity * x.position + y.velocity * y.position) / (outward * halfWidths[0]) ** 2;
    this.axes.forEach((axis, i) => {
      axis.velocity -= (1 + BOUNCE) * Math.max(0, speedOut) * axis.position;
      axis.velocity *= 1 - RIM_DRAG * PHYSICS_STEP;
      axis.position /= outward;
      this.rimSteps[i]++;
    });
  }
}

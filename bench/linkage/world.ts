import type { MjData, MjModel } from "@mujoco/mujoco";
import { type Arm, createArms } from "../../host-trainer/simulator/arms.js";
import { Body } from "../../host-trainer/simulator/drives.js";
import { type Pair, PHYSICS_STEP } from "../../host-trainer/simulator/model.js";
import type { LooseBall } from "../../host-trainer/simulator/physics.js";
import type { Point } from "../../shared/corner-map.js";
import { clamp } from "../../shared/numbers.js";
import { Outline } from "../../shared/outline.js";
import { BallForces } from "../contact/ball-forces.js";
import type { BenchWorld } from "../contact/bench.js";
import { pictureOf } from "../contact/camera.js";
import { mujoco, STEPS_PER_CONTACT_STEP } from "../contact/engine.js";
import { CONTACT_STEP, GRAVITY } from "../contact/scene.js";
import type { LinkageRig } from "./assembly.js";
import type { Vector } from "./geometry.js";
import { Kinematics } from "./kinematics.js";
import type { Pose } from "./pose.js";
import { BALL, HEFT, PLATE, RIM, sceneOf } from "./scene.js";

/** The damping ratio of a crank's give. */
const GIVE_DAMPING = 0.4;
/** The ball touches the rim from this share of the way out. */
const AT_RIM = 0.995;

/**
 * A plate on a closed linkage, and a ball in MuJoCo. The linkage is solved exactly, and MuJoCo's plate is pushed along
 * that motion, so that the contact feels its speed and its acceleration. Call `close` when done with it.
 */
export class LinkageWorld implements BenchWorld, LooseBall {
  readonly axes = [new Body(), new Body()];
  readonly rimSteps = [0, 0];
  readonly arms: readonly Arm[];
  readonly ball: LooseBall = this;
  readonly pose: Pose;
  state: LooseBall["state"] = "off";
  falls = 0;
  /** For how long the arms have asked for a pose that the linkage cannot take, in s. */
  boundFor = 0;
  readonly #rig: LinkageRig;
  readonly #outline: Outline;
  readonly #kinematics: Kinematics;
  readonly #ballForces: BallForces;
  readonly #model: MjModel;
  readonly #data: MjData;
  /** For each arm: its shaft's angle past the slack, and its crank's angle and speed past the give. */
  readonly #taken: number[];
  readonly #cranks: number[];
  readonly #crankSpeeds: number[];
  /** The pose before the last step, and its rates over that step. */
  readonly #lastPose = new Float64Array(6);
  readonly #rates = new Float64Array(6);
  #down: Vector = [0, 0, -1];
  /** The ball's centre in the room. */
  #centre: Vector = [0, 0, 0];
  #heldAt: Vector = [0, 0, 0];
  #heldSpeed = [0, 0, 0];
  #views: Record<"positions" | "speeds" | "forces", Float64Array> | undefined;
  #steps = 0;

  constructor(rig: LinkageRig) {
    const { settings, linkage, mechanics } = rig.model;
    this.#rig = rig;
    this.#outline = new Outline(settings);
    this.arms = createArms(linkage, settings);
    this.#taken = this.arms.map(({ angle }) => angle);
    this.#cranks = [...this.#taken];
    this.#crankSpeeds = this.arms.map(() => 0);
    this.#kinematics = new Kinematics(rig.geometry);
    if (!this.#kinematics.reach(this.#cranks)) throw new Error("This linkage cannot reach its rest.");
    this.pose = this.#kinematics.pose;
    this.#ballForces = new BallForces(rig);
    this.#model = mujoco.MjModel.from_xml_string(sceneOf(rig));
    this.#data = new mujoco.MjData(this.#model);
    this.leanDesk(mechanics.lean);
    if (!this.#outline.rim) return;
    this.hold([-0.3 * this.#outline.halfWidths[0], 0.2 * this.#outline.halfWidths[1]]);
    this.letGo();
  }

  leanDesk([x, y]: Pair): void {
    const length = Math.hypot(x, y, 1);
    this.#down = [x / length, y / length, -1 / length];
    (this.#model.opt.gravity as Float64Array).set(this.#down.map((part) => GRAVITY * part));
    this.pose.along(...this.#down).forEach((part, i) => i < 2 && (this.axes[i].angle = Math.asin(part)));
  }

  hold([x, y]: Point): void {
    this.state = "held";
    this.#heldAt = [x, y, this.#rig.deck + this.#rig.ball.radius];
    this.#heldSpeed = [0, 0, 0];
    this.#centre = this.pose.toRoom(this.#heldAt);
    this.axes.forEach((axis, i) => Object.assign(axis, { position: this.#heldAt[i], velocity: 0 }));
  }

  letGo(): void {
    if (this.state !== "held") return;
    this.state = "rolling";
    this.#state.positions.set([...this.#centre, 1, 0, 0, 0], BALL);
    this.#state.speeds.set([...this.#heldSpeed, 0, 0, 0], BALL);
  }

  takeOff(): void {
    this.state = "off";
  }

  /** Flicks the ball, by a speed in m/s along the room's axes. */
  shove(speed: Vector): void {
    speed.forEach((part, i) => (this.#state.speeds[BALL + i] += part));
  }

  close(): void {
    this.#data.delete();
    this.#model.delete();
  }

  step(): void {
    this.#turnCranks();
    if (++this.#steps % STEPS_PER_CONTACT_STEP !== 0) return;
    this.#movePlate();
    this.#ballForces.step(this.axes, this.#state.forces, BALL);
    if (this.state === "rolling") this.#rollBall();
    else if (this.state === "held") this.#carryBall();
  }

  encoderAngle(): number {
    return 0;
  }

  see(missX: number, missY: number): Point {
    const [x, y, z] = this.#centre;
    return pictureOf(this.#rig, x + missX, y + missY, z);
  }

  /** Views of MuJoCo's memory. They are dear to make, and go empty when that memory grows. */
  get #state(): Record<"positions" | "speeds" | "forces", Float64Array> {
    if (this.#views?.positions.length) return this.#views;
    return (this.#views = {
      positions: this.#data.qpos as Float64Array,
      speeds: this.#data.qvel as Float64Array,
      forces: this.#data.qfrc_applied as Float64Array,
    });
  }

  #turnCranks(): void {
    const frequency = 2 * Math.PI * this.#rig.linkHertz;
    const slack = this.#rig.model.linkage.backlash / 2;
    for (let i = 0; i < this.arms.length; i++) {
      const arm = this.arms[i];
      arm.step();
      this.#taken[i] = arm.angle + clamp(this.#taken[i] - arm.angle, slack);
      const pull = frequency * (this.#taken[i] - this.#cranks[i]) - 2 * GIVE_DAMPING * this.#crankSpeeds[i];
      this.#crankSpeeds[i] += frequency * pull * PHYSICS_STEP;
      this.#cranks[i] += this.#crankSpeeds[i] * PHYSICS_STEP;
    }
  }

  /** Leaves MuJoCo's plate where it was, with the forces that take it to its new pose in one step. */
  #movePlate(): void {
    const { positions, speeds, forces } = this.#state;
    const { parts } = this.pose;
    this.#lastPose.set(parts);
    if (!this.#kinematics.follow(this.#cranks)) this.boundFor += CONTACT_STEP;
    for (let i = 0; i < parts.length; i++) {
      const rate = (parts[i] - this.#lastPose[i]) / CONTACT_STEP;
      positions[PLATE + i] = this.#lastPose[i];
      speeds[PLATE + i] = this.#rates[i];
      forces[PLATE + i] = (HEFT * this.#rig.ball.mass * (rate - this.#rates[i])) / CONTACT_STEP;
      this.#rates[i] = rate;
    }
    const down = this.pose.along(this.#down[0], this.#down[1], this.#down[2]);
    for (let i = 0; i < 2; i++) {
      const angle = Math.asin(down[i]);
      this.axes[i].rate = (angle - this.axes[i].angle) / CONTACT_STEP;
      this.axes[i].angle = angle;
    }
  }

  #carryBall(): void {
    const last = this.#centre;
    this.#centre = this.pose.toRoom(this.#heldAt);
    this.#heldSpeed = this.#centre.map((part, i) => (part - last[i]) / CONTACT_STEP);
  }

  #rollBall(): void {
    const outline = this.#outline;
    this.#state.positions[RIM] = outline.round ? Math.atan2(this.axes[1].position, this.axes[0].position) : 0;
    this.#state.speeds[RIM] = 0;
    mujoco.mj_step(this.#model, this.#data);

    const { positions } = this.#state;
    this.#centre = [positions[BALL], positions[BALL + 1], positions[BALL + 2]];
    const place = this.pose.toPlate(this.#centre);
    const outward = outline.outward(place[0], place[1]);
    for (let i = 0; i < 2; i++) {
      this.axes[i].velocity = (place[i] - this.axes[i].position) / CONTACT_STEP;
      this.axes[i].position = place[i];
      const reach = outline.round ? outward : Math.abs(place[i]) / outline.halfWidths[i];
      if (outline.rim && reach > AT_RIM) this.rimSteps[i]++;
    }
    if (outward <= 1 || place[2] > this.#rig.deck) return;
    this.state = "off";
    this.falls++;
  }
}

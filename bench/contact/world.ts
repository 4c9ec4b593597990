import type { MjData, MjModel } from "@mujoco/mujoco";
import { servoSpeed } from "../../host-trainer/simulator/flaws.js";
import { Body } from "../../host-trainer/simulator/drives.js";
import type { Pair } from "../../host-trainer/simulator/model.js";
import type { Point } from "../../shared/corner-map.js";
import { commandLimit } from "../../shared/mixing.js";
import { halfWidths } from "../../shared/settings.js";
import { BallForces } from "./ball-forces.js";
import type { BenchWorld } from "./bench.js";
import { pictureOf } from "./camera.js";
import { mujoco, STEPS_PER_CONTACT_STEP } from "./engine.js";
import type { ContactRig, Motor, Servo } from "./rigs.js";
import { BALL, CONTACT_STEP, GRAVITY, inertiasOf, PLATE, sceneOf, SHAFT } from "./scene.js";

/** A servo reads its pulse this often, in steps of MuJoCo. */
const PULSE_STEPS = Math.round(0.02 / CONTACT_STEP);
/** Stiction gives way to sliding friction over this speed, in rad/s. */
const SLIDING_SPEED = 0.02;

/** A rig in MuJoCo: the ball rolls, skids and bounces by contact. Call `close` when done with it. */
export class ContactWorld implements BenchWorld {
  readonly axes = [new Body(), new Body()];
  readonly rimSteps = [0, 0];
  readonly #rig: ContactRig;
  readonly #model: MjModel;
  readonly #data: MjData;
  readonly #ballForces: BallForces;
  readonly #inertia: number;
  readonly #halfWidths: Pair;
  readonly #servos = [0, 1].map(() => ({ goal: 0, angle: 0, speed: 0 }));
  #views: Record<"positions" | "speeds" | "torques" | "frictions", Float64Array> | undefined;
  #steps = 0;

  constructor(rig: ContactRig) {
    const { plate, shaft } = inertiasOf(rig);
    this.#rig = rig;
    this.#model = mujoco.MjModel.from_xml_string(sceneOf(rig));
    this.#data = new mujoco.MjData(this.#model);
    this.#ballForces = new BallForces(rig);
    this.#inertia = plate + shaft;
    this.#halfWidths = halfWidths(rig.model.settings);
    this.leanDesk(rig.lean);
  }

  leanDesk([x, y]: Pair): void {
    (this.#model.opt.gravity as Float64Array).set([x, y, -1].map((part) => GRAVITY * part));
  }

  /** Flicks the ball along x, by a speed in m/s. */
  shove(speed: number): void {
    this.#state.speeds[BALL] += speed;
  }

  close(): void {
    this.#data.delete();
    this.#model.delete();
  }

  step(): void {
    if (++this.#steps % STEPS_PER_CONTACT_STEP !== 0) return;
    const { drive } = this.#rig;
    for (let i = 0; i < 2; i++) {
      if (drive.kind === "servo") this.#turnServo(i, drive);
      else this.#driveMotor(i, drive);
    }
    this.#ballForces.step(this.axes, this.#state.torques, BALL);
    mujoco.mj_step(this.#model, this.#data);

    const { positions: at, speeds } = this.#state;
    const [x, y] = [at[PLATE], at[PLATE + 1]];
    const height = at[BALL] * Math.sin(x) + at[BALL + 2] * Math.cos(x);
    const along = [
      at[BALL] * Math.cos(x) - at[BALL + 2] * Math.sin(x),
      at[BALL + 1] * Math.cos(y) - height * Math.sin(y),
    ];
    this.axes.forEach((body, i) => {
      body.velocity = (along[i] - body.position) / CONTACT_STEP;
      body.position = along[i];
      body.angle = at[PLATE + i];
      body.rate = speeds[PLATE + i];
      if (Math.abs(along[i]) > 0.995 * this.#halfWidths[i]) this.rimSteps[i]++;
    });
  }

  /** The encoder is on the motor, before the belt and the backlash. */
  encoderAngle(axis: number): number {
    return this.#state.positions[SHAFT + axis];
  }

  see(missX: number, missY: number): Point {
    const at = this.#state.positions;
    return pictureOf(this.#rig, at[BALL] + missX, at[BALL + 1] + missY, at[BALL + 2]);
  }

  /** Views of MuJoCo's memory. They are dear to make, and go empty when that memory grows. */
  get #state(): Record<"positions" | "speeds" | "torques" | "frictions", Float64Array> {
    if (this.#views?.positions.length) return this.#views;
    return (this.#views = {
      positions: this.#data.qpos as Float64Array,
      speeds: this.#data.qvel as Float64Array,
      torques: this.#data.qfrc_applied as Float64Array,
      frictions: this.#model.dof_frictionloss as Float64Array,
    });
  }

  #turnServo(i: number, drive: Servo): void {
    const { lag, topSpeed, travel, offset, lopsided = 0 } = drive;
    const servo = this.#servos[i];
    const { input, jammed } = this.axes[i];
    if ((this.#steps / STEPS_PER_CONTACT_STEP) % PULSE_STEPS === 0)
      servo.goal =
        input === undefined || jammed
          ? servo.angle
          : travel * input * (1 + (lopsided * input) / this.#rig.model.settings["motors.fullScale"]) +
            offset[i];
    const load = (Math.abs(this.#servos[0].speed) + Math.abs(this.#servos[1].speed)) / (2 * topSpeed);
    const wanted = servoSpeed(drive, servo.goal, servo.angle, load);
    servo.speed += ((wanted - servo.speed) * CONTACT_STEP) / (lag / 4);
    this.#state.positions[SHAFT + i] = servo.angle;
    this.#state.speeds[SHAFT + i] = servo.speed;
    servo.angle += servo.speed * CONTACT_STEP;
  }

  #driveMotor(i: number, { acceleration, friction, stiction, imbalance, topHeavy }: Motor): void {
    const { positions, speeds, torques, frictions } = this.#state;
    const full = acceleration * this.#inertia;
    const sticking = Math.max(0, 1 - Math.abs(speeds[SHAFT + i]) / SLIDING_SPEED);
    torques[SHAFT + i] = (full * (this.axes[i].input ?? 0)) / commandLimit(this.#rig.model.settings);
    torques[PLATE + i] = full * imbalance[i] + this.#inertia * topHeavy * positions[PLATE + i];
    frictions[SHAFT + i] = full * (friction + sticking * (stiction - friction)) + 1e-9;
  }
}

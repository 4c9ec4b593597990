import { AXES } from "../../shared/gains.js";
import type { Settings } from "../../shared/settings.js";
import type { Devices } from "../drivers/devices.js";
import { Ball } from "./ball.js";
import { PlateAxis } from "./plate-axis.js";
import { TiltController } from "./tilt-controller.js";

/** What the modes see and steer. Lists hold x, then y. */
export class Plate {
  readonly settings: Settings;
  /** The control step in s. */
  readonly dt: number;
  readonly ball: Ball;
  readonly axes: readonly PlateAxis[];
  readonly tilts: readonly TiltController[];

  constructor(devices: Devices, settings: Settings) {
    this.settings = settings;
    this.dt = settings["loop.stepMs"] / 1000;
    this.ball = new Ball(devices.camera, settings);
    this.axes = AXES.map((_, i) => new PlateAxis(i, devices, settings));
    this.tilts = AXES.map((name, i) => new TiltController(this.axes[i], name, settings));
  }

  /** Reads the encoders and the camera, `passed` ms after the last call. */
  sample(passed: number): void {
    this.axes[0].sample(passed);
    this.axes[1].sample(passed);
    this.ball.sample(passed);
  }

  /** Hands both axes to their tilt controllers. */
  resetTilts(): void {
    this.tilts[0].reset();
    this.tilts[1].reset();
  }

  /** Every tick with the motors on, on a soft belt. */
  dampBelts(): void {
    for (let i = 0; i < 2; i++) {
      this.tilts[i].damper.tick();
      this.axes[i].refresh();
    }
  }

  steerLevel(): void {
    this.tilts[0].steer(0);
    this.tilts[1].steer(0);
  }

  release(): void {
    this.axes[0].release();
    this.axes[1].release();
  }
}

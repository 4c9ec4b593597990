import { gainsFit } from "../../shared/gains-fit.js";
import { namedPath, type Path, PATHS, waypointPath } from "../../shared/paths.js";
import type { Fault, ModeName, Result } from "../../shared/protocol.js";
import { halfWidths, isServoRig, type Settings } from "../../shared/settings.js";
import type { Devices } from "../drivers/devices.js";
import type { Stored } from "../storage/stored.js";
import { Excite } from "./modes/excite.js";
import { Homing } from "./modes/homing.js";
import { Manual } from "./modes/manual.js";
import type { Mode } from "./modes/mode.js";
import { Nudge } from "./modes/nudge.js";
import { Track } from "./modes/track.js";
import { MotorWatch } from "./motor-watch.js";
import { Plate } from "./plate.js";
import { ServoWatch } from "./servo-watch.js";
import { MotionTrips, type ResponseWatch } from "./trips.js";

/** Holds the first fault until it is cleared. It outlives a change of settings. */
export interface Latch {
  fault: Fault;
}

/** Decides which mode steers, and takes the power off when a trip fires. */
export class Supervisor {
  readonly plate: Plate;
  readonly manual: Manual;
  /** The number of the chosen path. */
  path: number;
  /** How many paths there are to choose from. */
  pathCount = 0;
  /** Whether tracking could start, going by the stored gains alone. */
  #gainsResult: Result = "no-gains";
  #track: Track | undefined;
  readonly #devices: Devices;
  readonly #latch: Latch;
  readonly #modes: Partial<Record<ModeName, Mode>>;
  readonly #trips: readonly MotionTrips[];
  readonly #watches: readonly ResponseWatch[];
  readonly #softBelt: boolean;
  #name: ModeName = "idle";
  #mode: Mode | undefined;
  /** The mode that follows homing, and its argument. */
  #next: ModeName = "idle";
  #argument = 0;

  constructor(devices: Devices, settings: Settings, latch: Latch) {
    const plate = (this.plate = new Plate(devices, settings));
    this.manual = new Manual(plate, devices.joystick);
    this.path = PATHS.indexOf(settings["loop.path"]);
    this.#devices = devices;
    this.#latch = latch;
    this.#softBelt = settings["calibration.softBelt"];
    this.#modes = {
      nudge: new Nudge(plate),
      homing: new Homing(plate),
      manual: this.manual,
      excite: new Excite(plate),
    };
    this.#trips = plate.axes.map((axis) => new MotionTrips(axis, settings));
    this.#watches = plate.axes.map((axis) => new (axis.servo ? ServoWatch : MotorWatch)(axis, plate.dt));
  }

  get mode(): ModeName {
    return this.#latch.fault === "none" ? this.#name : "fault";
  }

  get powered(): boolean {
    return this.#mode !== undefined;
  }

  get onPath(): boolean {
    return this.#name === "track" && this.#track?.onPath === true;
  }

  get stopPressed(): boolean {
    // The switch is normally closed, so a broken wire stops the rig too.
    return this.#devices.stop?.read() === 1;
  }

  /** Takes up the stored gains and waypoints. Call it with the motors off. */
  load({ gains, waypoints }: Stored): void {
    const { settings } = this.plate;
    const half = halfWidths(settings);
    const paths = PATHS.flatMap((name): Path[] => {
      if (name !== "waypoints") return [namedPath(name, half)];
      return waypoints.value ? [waypointPath(waypoints.value, half)] : [];
    });
    this.pathCount = paths.length;
    if (gains.value) this.#gainsResult = gainsFit(gains.value, settings);
    else this.#gainsResult = gains.corrupt ? "corrupt-gains" : "no-gains";
    const usable = this.#gainsResult === "ok" ? gains.value : undefined;
    this.#modes.track = this.#track = usable && new Track(this.plate, usable, paths);
  }

  /** Why a mode cannot start, or "ok". */
  check(mode: ModeName, argument: number): Result {
    const { settings } = this.plate;
    const stage = settings["calibration.stage"];
    if (mode === "idle" || mode === "fault") return "bad-request";
    if (this.#latch.fault !== "none") return "faulted";
    if (mode === "nudge") return isServoRig(settings) ? "bad-request" : this.powered ? "busy" : "ok";
    if (stage === "none" || (stage !== "done" && (mode === "excite" || mode === "track")))
      return "not-calibrated";
    if (mode === "manual" && argument === 1 && this.#devices.joystick.length === 0) return "no-joystick";
    if (mode !== "track") return "ok";
    if (argument >= PATHS.length) return "bad-request";
    return this.#gainsResult === "ok" && argument >= this.pathCount ? "no-waypoints" : this.#gainsResult;
  }

  /** Starts a mode, through homing if the plate is not yet held level. */
  start(mode: ModeName, argument: number): Result {
    const result = this.check(mode, argument);
    if (result !== "ok") return result;
    if (mode === "track") this.path = argument;
    this.#next = mode === "homing" ? "idle" : mode;
    this.#argument = argument;
    if (mode === "nudge" || this.#levelled) this.#enter(mode);
    else if (this.#name !== "homing") this.#enter("homing");
    return result;
  }

  stop(): void {
    this.#name = "idle";
    this.#mode = undefined;
    this.plate.release();
  }

  trip(fault: Exclude<Fault, "none">): void {
    if (this.#latch.fault === "none") this.#latch.fault = fault;
    this.stop();
    // A plate that was stuck or ran wild may have lost counts, so it finds its zero again.
    if (fault !== "emergency-stop") this.plate.axes[0].span = this.plate.axes[1].span = 0;
  }

  clear(): Result {
    if (this.stopPressed) return "stop-pressed";
    this.#latch.fault = "none";
    return "ok";
  }

  /** Every tick, `passed` ms after the last. */
  sense(passed: number): void {
    this.plate.sample(passed);
    if (this.stopPressed) this.trip("emergency-stop");
    if (!this.#mode) return;
    const levelled = this.#levelled;
    const fault = this.#trips[0].check(levelled) ?? this.#trips[1].check(levelled);
    if (fault) this.trip(fault);
    else if (this.#softBelt) this.plate.dampBelts();
  }

  /** Every control step, after `sense`. */
  step(): void {
    const { ball, axes, tilts } = this.plate;
    const x = axes[0];
    const y = axes[1];
    ball.estimate(x, y);
    if (!x.servo) {
      tilts[0].damper.step();
      tilts[1].damper.step();
    }
    const mode = this.#mode;
    if (!mode) return;
    const outcome = mode.step();
    if (outcome !== "running" && outcome !== "done") this.trip(outcome);
    else if (!Number.isFinite(x.command + y.command)) this.trip("non-finite");
    else if (outcome === "done" && (this.#name !== "homing" || this.#next === "idle")) this.stop();
    else {
      const probing = ball.known && (this.#name === "track" || this.#name === "excite");
      x.drive(probing ? this.#watches[0].probe : 0);
      y.drive(probing ? this.#watches[1].probe : 0);
      if (outcome === "done") this.#enter(this.#next);
      this.#afterDrive();
    }
  }

  get #levelled(): boolean {
    return this.#mode !== undefined && this.#name !== "homing" && this.#name !== "nudge";
  }

  #afterDrive(): void {
    const { ball, axes } = this.plate;
    this.#mode?.prepare?.();
    for (let i = 0; i < 2; i++) {
      const axis = axes[i];
      // Homing and nudging push against the stops on purpose.
      const expected = axis.servo ? ball.known : this.#levelled;
      if (this.#watches[i].isUnresponsive(expected)) this.trip("no-response");
    }
  }

  #enter(name: ModeName): void {
    if (this.#name !== "homing") this.plate.resetTilts();
    for (let i = 0; i < 2; i++) this.#watches[i].reset();
    this.#name = name;
    this.#mode = this.#modes[name];
    this.#mode?.enter(this.#argument);
  }
}

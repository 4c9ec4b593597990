import { gainsMatch } from "../../shared/gains-match.js";
import { createLaw } from "../../shared/laws.js";
import { largestSize, namedPath, type Path, PATHS, waypointPath } from "../../shared/paths.js";
import { type Fault, type ModeName, type Result, TARGET } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import type { Sliced } from "../../shared/slices.js";
import type { Waypoint } from "../../shared/waypoints.js";
import type { Input } from "../board.js";
import type { Devices } from "../drivers/devices.js";
import { openSensor } from "../drivers/sensors.js";
import type { Mechanism, Trip } from "../mechanisms/mechanism.js";
import { openMechanism } from "../mechanisms/mechanisms.js";
import type { Stored } from "../storage/stored.js";
import { Excite } from "./modes/excite.js";
import { Manual } from "./modes/manual.js";
import type { Mode } from "./modes/mode.js";
import { Track } from "./modes/track.js";
import { Plate } from "./plate.js";

/** Holds the first fault until it is cleared. It outlives a change of settings. */
export interface Latch {
  fault: Fault;
}

/** Decides which mode steers, and takes the power off when a trip fires. */
export class Supervisor {
  readonly plate: Plate;
  readonly manual: Manual;
  readonly excite: Excite;
  /** Empty, or x and y. */
  readonly joystick: readonly Input[];
  /** What steers in place of `excite`, from `start` until anything else does. */
  guest: Mode | undefined;
  /** The number of the chosen path. */
  path: number;
  /** How many paths there are to choose from. */
  pathCount = 0;
  /** Whether tracking could start, going by the stored gains alone. */
  #gainsResult: Result = "no-gains";
  #track: Track | undefined;
  readonly #mechanism: Mechanism;
  readonly #stop: Input | undefined;
  readonly #latch: Latch;
  readonly #modes: Partial<Record<ModeName, Mode>>;
  #name: ModeName = "idle";
  #mode: Mode | undefined;
  /** Whether the mode counts from a level plate, as all do but the mechanism's own. */
  #levelled = false;
  #steersBall = false;
  /** The mode that follows homing, and its argument. */
  #next: ModeName = "idle";
  #argument = 0;
  #paths: readonly Path[] = [];
  /** The largest size of each path. */
  #sizes: readonly number[] = [];
  #waypoints: readonly Waypoint[] | undefined;

  /** Throws if the board refuses a pin. */
  constructor(devices: Devices, settings: Settings, latch: Latch) {
    const mechanism = (this.#mechanism = openMechanism(devices, settings));
    const sensor = devices.keep(openSensor(devices.io, settings));
    const joystick = devices.analogs([settings["panel.joystickXPin"], settings["panel.joystickYPin"]]);
    const plate = (this.plate = new Plate(sensor, mechanism, settings));
    this.manual = new Manual(plate, joystick);
    this.excite = new Excite(plate);
    this.path = PATHS.indexOf(settings["loop.path"]);
    this.#stop = devices.input(settings["panel.stopPin"]);
    this.joystick = joystick;
    this.#latch = latch;
    this.#modes = { ...mechanism.modes, manual: this.manual, excite: this.excite };
  }

  /** The mode that steers, while the motors are on. */
  get active(): Mode | undefined {
    return this.#mode;
  }

  /** Whether it only holds the ball in the middle of a plate with no rim, where letting go would drop it. */
  get holding(): boolean {
    return this.#name === "excite" && this.#argument === 0 && !this.plate.outline.rim;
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
    return this.#stop?.read() === 1;
  }

  /** A bit for each stepper's switch that is closed. */
  get switches(): number {
    return this.#mechanism.switches ?? 0;
  }

  /** Takes up the stored gains and waypoints. Call it unless tracking. */
  *load({ gains, waypoints }: Stored): Sliced {
    const { settings, outline } = this.plate;
    if (waypoints.value !== this.#waypoints || this.#paths.length === 0) {
      const points = (this.#waypoints = waypoints.value);
      this.#paths = PATHS.flatMap((name): Path[] => {
        if (name !== "waypoints") return [namedPath(name, outline.halfWidths)];
        return points ? [waypointPath(points, outline)] : [];
      });
      this.#sizes = PATHS.map((name) => largestSize(name, outline, points));
    }
    const { value, corrupt } = gains;
    const result = value ? gainsMatch(value, settings) : corrupt ? "corrupt-gains" : "no-gains";
    let track: Track | undefined;
    if (value && result === "ok") {
      yield;
      const x = createLaw(value, "x");
      yield;
      const y = createLaw(value, "y");
      yield;
      track = new Track(this.plate, [x, y], this.#paths);
    }
    this.pathCount = this.#paths.length;
    this.#gainsResult = result;
    this.#modes.track = this.#track = track;
  }

  /** Why a mode cannot start, or "ok". */
  check(mode: ModeName, argument: number): Result {
    const { settings } = this.plate;
    const stage = settings["calibration.stage"];
    if (mode === "idle" || mode === "fault") return "bad-request";
    if (this.#latch.fault !== "none") return "faulted";
    if (mode === "nudge" || mode === "arms")
      return !this.#modes[mode] ? "bad-request" : this.powered ? "busy" : "ok";
    if (stage === "none" || (stage !== "done" && (mode === "excite" || mode === "track")))
      return "not-calibrated";
    if (mode === "manual" && argument === 1 && this.joystick.length === 0) return "no-joystick";
    if (mode !== "track") return "ok";
    if (argument === TARGET) return this.#gainsResult;
    if (argument >= PATHS.length) return "bad-request";
    return this.#gainsResult === "ok" && argument >= this.pathCount ? "no-waypoints" : this.#gainsResult;
  }

  /** Starts a mode, through homing if the plate is not yet held level. */
  start(mode: ModeName, argument: number, guest?: Mode): Result {
    const result = this.check(mode, argument);
    if (result !== "ok") return result;
    this.guest = guest;
    if (mode === "track" && argument !== TARGET) this.path = argument;
    this.plate.course.reset(mode === "track" && argument === TARGET);
    this.#next = mode === "homing" ? "idle" : mode;
    this.#argument = argument;
    if (mode === "nudge" || this.#levelled) this.#enter(mode);
    else if (this.#name !== "homing") this.#enter("homing");
    return result;
  }

  /** Right after a path is started: sets its size, as far as the plate has room, and its speed. */
  scale(size: number, speed: number): void {
    const { course } = this.plate;
    course.size = Math.min(size, this.#sizes[this.path]);
    course.speed = speed;
  }

  stop(doubtful = false): void {
    this.#name = "idle";
    this.#mode = this.guest = undefined;
    this.#levelled = false;
    this.#mechanism.release(doubtful);
  }

  trip(fault: Trip): void {
    if (this.#latch.fault === "none") this.#latch.fault = fault;
    // A plate that was stuck or ran wild may have lost counts, so it finds its zero again.
    this.stop(fault !== "emergency-stop");
  }

  clear(): Result {
    if (this.stopPressed) return "stop-pressed";
    this.#latch.fault = "none";
    return "ok";
  }

  /** Every tick, `passed` ms after the last. */
  sense(passed: number): void {
    if (this.#stop && this.stopPressed) this.trip("emergency-stop");
    const fault = this.#mechanism.sense(passed, this.#mode !== undefined, this.#levelled);
    if (fault) this.trip(fault);
    this.plate.ball.sample(passed);
  }

  /** Every control step, after `sense`. */
  step(): void {
    const { ball, axes } = this.plate;
    const x = axes[0];
    const y = axes[1];
    const mechanism = this.#mechanism;
    ball.estimate(x, y);
    mechanism.beginStep?.();
    const mode = this.#mode;
    if (!mode) return;
    const outcome = mode.step();
    const done = outcome !== "running";
    if (done && outcome !== "done") this.trip(outcome);
    // Only a finite number times 0 is 0.
    else if ((x.command + y.command + x.trim + y.trim) * 0 !== 0) this.trip("non-finite");
    else if (done && (this.#name !== "homing" || this.#next === "idle")) this.stop();
    else {
      const { watches } = mechanism;
      const steering = this.#steersBall && ball.known;
      x.command += x.probe = steering ? watches[0].probe : 0;
      y.command += y.probe = steering ? watches[1].probe : 0;
      const fault = mechanism.drive(steering);
      if (fault) this.trip(fault);
      else if (done) this.#enter(this.#next);
    }
  }

  /** Every tick, after `step` if there is one. */
  move(passed: number): void {
    const fault = this.#mode && this.#mechanism.move?.(passed);
    if (fault) this.trip(fault);
  }

  /** Every control step, once the motors have all that is theirs. */
  prepare(): void {
    if (!this.#mode) return;
    const { watches } = this.#mechanism;
    const { state } = this.plate.ball;
    this.#mode.prepare?.();
    for (let i = 0; i < 2; i++)
      if (watches[i].isUnresponsive(this.#levelled, state)) this.trip("no-response");
  }

  #enter(name: ModeName): void {
    if (this.#name !== "homing") this.plate.resetTilts();
    for (let i = 0; i < 2; i++) this.#mechanism.watches[i].reset();
    this.#name = name;
    this.#mode = name === "excite" && this.guest ? this.guest : this.#modes[name];
    this.#steersBall = name === "track" || name === "excite";
    this.#levelled = !(name in this.#mechanism.modes);
    this.#mode?.enter(this.#argument);
  }
}

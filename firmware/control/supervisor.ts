import { gainsMatch } from "../../shared/gains-match.js";
import { creatingLaw } from "../../shared/laws.js";
import { largestSize, namedPath, type Path, PATHS, waypointPath } from "../../shared/paths.js";
import { type ModeName, type Result, TARGET } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import type { Sliced } from "../../shared/slices.js";
import type { Waypoint } from "../../shared/waypoints.js";
import type { Input } from "../board.js";
import type { Devices } from "../drivers/devices.js";
import { openSensor } from "../drivers/sensors.js";
import type { Mechanism, Trip } from "../mechanisms/mechanism.js";
import { openMechanism } from "../mechanisms/mechanisms.js";
import type { Stored } from "../storage/stored.js";
import { extrasFor } from "./extras.js";
import type { Latch } from "./latch.js";
import { Driven } from "./modes/driven.js";
import { Excite } from "./modes/excite.js";
import { Manual } from "./modes/manual.js";
import type { Mode } from "./modes/mode.js";
import { Track } from "./modes/track.js";
import { Plate } from "./plate.js";
import { type PoweredState, STATES } from "./states.js";

/** Decides which of the `STATES` the rig is in, and takes the power off when a trip fires. */
export class Supervisor {
  readonly plate: Plate;
  readonly manual: Manual;
  readonly excite: Excite;
  /** Empty, or x and y. */
  readonly joystick: readonly Input[];
  /** What steers in the `learning` state, from `start` until anything else does. */
  learner: Mode | undefined;
  /** The number of the chosen path. */
  path: number;
  /** How many paths there are to choose from. */
  pathCount = 0;
  /** Whether tracking could start, going by the stored gains alone. */
  #gainsResult: Result = "no-gains";
  #track: Track | undefined;
  readonly #driven: Driven;
  readonly #mechanism: Mechanism;
  readonly #stop: Input | undefined;
  readonly #latch: Latch;
  readonly #modes: Mechanism["modes"];
  /** The state and the mode that steers in it, while the motors are on. */
  #state: PoweredState | undefined;
  #mode: Mode | undefined;
  /** The state that was asked for, which may have to wait for homing, and its mode's argument. */
  #wanted: PoweredState = STATES.homing;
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
    this.#driven = new Driven(plate);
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
    return this.#state === STATES.excite && this.#argument === 0 && !this.plate.outline.rim;
  }

  get mode(): ModeName {
    return this.#latch.fault === "none" ? (this.#state?.mode ?? "idle") : "fault";
  }

  /** While the motors are on. */
  get state(): PoweredState | undefined {
    return this.#state;
  }

  get powered(): boolean {
    return this.#mode !== undefined;
  }

  get onPath(): boolean {
    return this.#state === STATES.track ? this.#track?.onPath === true : this.obeysHost;
  }

  /** Whether the motors get the host's commands. */
  get obeysHost(): boolean {
    return this.#state === STATES.driven && this.#driven.onPath;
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
      this.#driven.paths = this.#paths;
      this.#sizes = PATHS.map((name) => largestSize(name, outline, points));
    }
    const { value, corrupt } = gains;
    const result = value ? gainsMatch(value, settings) : corrupt ? "corrupt-gains" : "no-gains";
    let track: Track | undefined;
    if (value && result === "ok") {
      yield;
      const x = yield* creatingLaw(value, "x");
      yield;
      const y = yield* creatingLaw(value, "y");
      yield;
      const forX = extrasFor(this.plate, 0, x, y);
      yield;
      const forY = extrasFor(this.plate, 1, y, x);
      yield;
      track = new Track(this.plate, [x, y], this.#paths, [forX, forY]);
    }
    this.pathCount = this.#paths.length;
    this.#gainsResult = result;
    this.#modes.track = this.#track = track;
  }

  /** Why a mode cannot start, or "ok". Tracking that is `driven` by the host needs no gains. */
  check(mode: ModeName, argument: number, driven = false): Result {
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
    const gains = driven ? "ok" : this.#gainsResult;
    if (argument === TARGET) return gains;
    if (argument >= PATHS.length) return "bad-request";
    return gains === "ok" && argument >= this.pathCount ? "no-waypoints" : gains;
  }

  /** Starts a mode, through homing if the plate is not yet held level. With a `learner`, that steers instead. */
  start(mode: ModeName, argument: number, learner?: Mode): Result {
    if (mode === "idle" || mode === "fault") return "bad-request";
    return this.#start(learner ? STATES.learning : STATES[mode], argument, learner);
  }

  /** The same for tracking with a controller on the host. */
  startDriven(path: number): Result {
    return this.#start(STATES.driven, path);
  }

  /** Applies the host's two commands at once, if it `obeysHost`. */
  command(x: number, y: number): void {
    if (!this.obeysHost) return;
    this.#driven.command(x, y);
    this.#mechanism.drive();
  }

  /** Right after a path is started: sets its size, as far as the plate has room, and its speed. */
  scale(size: number, speed: number): void {
    const { course } = this.plate;
    course.size = Math.min(size, this.#sizes[this.path]);
    course.speed = speed;
  }

  stop(doubtful = false): void {
    this.#state = this.#mode = this.learner = undefined;
    this.#mechanism.release(doubtful);
  }

  trip(fault: Trip): void {
    this.#latch.trip(fault, this.mode);
    // A plate that was stuck or ran wild may have lost counts, so it finds its zero again.
    this.stop(fault !== "emergency-stop");
  }

  clear(): Result {
    if (this.stopPressed) return "stop-pressed";
    this.#latch.clear();
    return "ok";
  }

  /** Every tick, `passed` ms after the last. */
  sense(passed: number): void {
    if (this.#stop && this.stopPressed) this.trip("emergency-stop");
    const fault = this.#mechanism.sense?.(passed);
    if (fault) this.trip(fault);
    this.plate.ball.sample(passed, this.#mode !== undefined);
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
    else if (done) this.#moveOn();
    else mechanism.drive();
  }

  /** Every tick, after `step` if there is one. */
  move(passed: number): void {
    const fault = this.#mode && this.#mechanism.move?.(passed);
    if (fault) this.trip(fault);
  }

  /** Every control step, once the motors have all that is theirs. */
  prepare(): void {
    this.plate.ball.reflect();
    if (!this.#mode) return;
    this.#mode.prepare?.();
    const fault = this.#mechanism.watch(this.plate.ball);
    if (fault) this.trip(fault);
  }

  #start(state: PoweredState, argument: number, learner?: Mode): Result {
    const { mode } = state;
    const result = this.check(mode, argument, state === STATES.driven);
    if (result !== "ok") return result;
    this.learner = learner;
    if (mode === "track" && argument !== TARGET) this.path = argument;
    this.plate.course.reset(mode === "track" && argument === TARGET);
    this.#wanted = state;
    this.#argument = argument;
    if (mode === "nudge" || this.#state?.levelled) this.#enter(state);
    else if (this.mode !== "homing") this.#enter(STATES.homing);
    return result;
  }

  /** Once the mode is done. */
  #moveOn(): void {
    const levels = this.#state === STATES.homing && this.#modes.levelling;
    if (!levels && this.mode === this.#wanted.mode) {
      this.stop();
      return;
    }
    this.#mechanism.drive();
    this.#enter(levels ? STATES.levelling : this.#wanted);
  }

  #enter(state: PoweredState): void {
    if (this.mode !== "homing") this.plate.resetTilts();
    this.#mechanism.enter(state);
    this.#state = state;
    if (state === STATES.learning) this.#mode = this.learner;
    else if (state === STATES.driven) this.#mode = this.#driven;
    else this.#mode = this.#modes[state === STATES.levelling ? "levelling" : state.mode];
    this.#mode?.enter(this.#argument);
  }
}

import { gainsMatch } from "../../shared/gains-match.js";
import { creatingLaw } from "../../shared/laws.js";
import { LIST, PATHS, SHOW } from "../../shared/paths.js";
import { type Activity, type ModeName, type Result, TARGET } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import type { Sliced } from "../../shared/slices.js";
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
import { Perform } from "./modes/perform.js";
import { Rest } from "./modes/rest.js";
import { Track } from "./modes/track.js";
import { Plate } from "./plate.js";
import { Player } from "./show/player.js";
import { Repertoire } from "./show/repertoire.js";
import { type PoweredState, RESTING, STATES } from "./states.js";

/** Decides which of the `STATES` the rig is in, and takes the power off when a trip fires. */
export class Supervisor {
  readonly plate: Plate;
  readonly manual: Manual;
  readonly excite: Excite;
  /** Empty, or x and y. */
  readonly joystick: readonly Input[];
  /** What steers in the `learning` state, from `start` until anything else does. */
  learner: Mode | undefined;
  /** Which of the `CHOICES` the button starts. */
  path: number;
  /** Whether tracking could start, going by the stored gains alone. */
  #gainsResult: Result = "no-gains";
  #perform: Perform | undefined;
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
  #repertoire: Repertoire;
  #player: Player;
  #rest: Rest;

  /** Throws if the board refuses a pin. */
  constructor(devices: Devices, settings: Settings, latch: Latch, { waypoints, show }: Stored) {
    const mechanism = (this.#mechanism = openMechanism(devices, settings));
    const sensor = devices.keep(openSensor(devices.io, settings));
    const joystick = devices.analogs([settings["panel.joystickXPin"], settings["panel.joystickYPin"]]);
    const plate = (this.plate = new Plate(sensor, mechanism, settings));
    this.manual = new Manual(plate, joystick);
    this.excite = new Excite(plate);
    this.#driven = new Driven(plate);
    this.#repertoire = new Repertoire(plate, waypoints.value, show);
    this.#player = new Player(this.#repertoire);
    this.#rest = new Rest(this.#player, plate.dt);
    this.path = this.firstChoice;
    this.#stop = devices.input(settings["panel.stopPin"]);
    this.joystick = joystick;
    this.#latch = latch;
    this.#modes = { ...mechanism.modes, manual: this.manual, excite: this.excite };
  }

  /** What is chosen at power-up. */
  get firstChoice(): number {
    return this.#repertoire.check(SHOW) === "ok" ? SHOW : PATHS.indexOf(this.plate.settings["loop.path"]);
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

  /** Also in a show's rest, after which the motors come on by themselves. */
  get powered(): boolean {
    return this.#mode !== undefined;
  }

  get onPath(): boolean {
    return this.#state === STATES.track ? this.#perform?.onPath === true : this.obeysHost;
  }

  get activity(): Activity {
    if (this.#state === RESTING) return "resting";
    if (this.#state === STATES.track) return this.#perform?.activity ?? "none";
    return this.#state && this.#wanted === STATES.track ? "approaching" : "none";
  }

  /** While a show or a list plays. */
  get player(): Player | undefined {
    return this.#state && this.#wanted === STATES.track && this.#perform?.showing ? this.#player : undefined;
  }

  /** What is left of a show's step, in s. */
  get secondsLeft(): number {
    return this.#state === RESTING ? this.#rest.secondsLeft : (this.player?.secondsLeft ?? 0);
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

  /** Takes up the stored gains, waypoints and drawings. Call it unless tracking. */
  *load({ gains, waypoints, show }: Stored): Sliced {
    const { settings, dt } = this.plate;
    if (!this.#repertoire.isCurrent(waypoints.value)) {
      this.#repertoire = new Repertoire(this.plate, waypoints.value, show);
      this.#player = new Player(this.#repertoire);
      this.#rest = new Rest(this.#player, dt);
    }
    const paths = (this.#driven.paths = this.#repertoire.paths);
    const { value, corrupt } = gains;
    const result = value ? gainsMatch(value, settings) : corrupt ? "corrupt-gains" : "no-gains";
    let perform: Perform | undefined;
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
      const { path } = this.#player;
      const track = new Track(this.plate, [x, y], [...paths, path, path], [forX, forY]);
      perform = new Perform(this.plate, track, this.#player, this.joystick);
    }
    this.#gainsResult = result;
    this.#modes.track = this.#perform = perform;
  }

  /** Chooses the next path, or show, that there is. */
  chooseNext(): void {
    this.path = this.#repertoire.after(this.path);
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
    if (argument > LIST || (driven && argument >= SHOW)) return "bad-request";
    return gains === "ok" ? this.#repertoire.check(argument) : gains;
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

  /** Right after a path is started: sets its size, as far as the plate has room, and its speed. A show has its own. */
  scale(size: number, speed: number): void {
    const { course } = this.plate;
    if (this.#argument >= SHOW) return;
    course.size = this.#repertoire.fit(this.#argument, size);
    course.speed = speed;
  }

  /** Right after a path is started: it is only a trial's, so the `chosen` one stays, and the joystick does not count. */
  rehearse(chosen: number): void {
    this.path = chosen;
    if (this.#perform) this.#perform.open = false;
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
    this.plate.ball.sample(passed, this.#mode !== undefined && this.#state !== RESTING);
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
    else if (this.#state !== RESTING) mechanism.drive();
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
    if (state === STATES.track) this.#perform?.start(argument);
    if (mode === "nudge" || this.#state?.levelled) this.#enter(state);
    else if (this.mode !== "homing") this.#enter(STATES.homing);
    return result;
  }

  /** Once the mode is done. */
  #moveOn(): void {
    if (this.#state === STATES.track || this.#state === RESTING) {
      this.#mechanism.release(false);
      this.#enter(this.#state === RESTING ? STATES.homing : RESTING);
      return;
    }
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
    else if (state === RESTING) this.#mode = this.#rest;
    else this.#mode = this.#modes[state === STATES.levelling ? "levelling" : state.mode];
    this.#mode?.enter(this.#argument);
  }
}

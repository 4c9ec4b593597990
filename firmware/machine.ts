import { type Store, STORES } from "../shared/blob.js";
import { decodingGains, encodeGains } from "../shared/gains-blob.js";
import { SHOW } from "../shared/paths.js";
import type { LearningOutcome, LearningStatus, Result } from "../shared/protocol.js";
import type { Settings } from "../shared/settings.js";
import { atOnce, type Sliced } from "../shared/slices.js";
import type { Board } from "./board.js";
import { Latch } from "./control/latch.js";
import { ButtonAndLed } from "./control/button-and-led.js";
import { Supervisor } from "./control/supervisor.js";
import { Devices } from "./drivers/devices.js";
import { HostCamera } from "./drivers/host-camera.js";
import { Learner } from "./learning/learner.js";
import { Schedule } from "./schedule.js";
import { Stored } from "./storage/stored.js";

/** The watchdog's margin over the latest tick allowed, and its timeout while flash is written, in ms. */
const WATCHDOG_MARGIN = 80;
const WATCHDOG_STORING = 8000;
/** The step and the lateness allowed while there are no settings, in ms. */
const IDLE_STEP = 40;
const IDLE_LATENESS = 1000;
/**
 * The learner starts no slice of its work this far into a tick, unless it has had none. Its slices are also counted,
 * to about what a Pico has time for, so that a simulated rig takes as long as a real one.
 */
const THINKING_MS = 4;
const SLICES = 5;
const SLICES_AFTER_STEP = 2;
/** A collection waits for a tick that has taken less than this: one between steps, if there are such. */
const QUIET_TICK_MS = Object.freeze({ between: 2, step: 5 });

/** A servo's frame begins this many ms after a step is due, which is just after a Pico has written the step's pulse. */
const FRAME_LEAD = 3;

/** The parts that are built from what is stored, and built again when that changes. */
export class Machine {
  readonly stored: Stored;
  readonly latch = new Latch();
  schedule: Schedule;
  /** Missing, with every pin left alone, until there are settings that the board can follow. */
  supervisor: Supervisor | undefined;
  buttonAndLed: ButtonAndLed | undefined;
  /** The sensor, if it is one that the link feeds. */
  hostCamera: HostCamera | undefined;
  /** How late a tick may come while the motors are on, in ms. */
  lateLimit = 0;
  /** Steps that went by untaken while the motors were on. */
  missedSteps = 0;
  /** Only while the rig learns by itself. */
  learner: Learner | undefined;
  readonly learning: LearningStatus = { stage: "none", progress: 0, outcome: "none" };
  readonly #board: Board;
  readonly #devices: Devices;
  #littered = false;

  constructor(board: Board) {
    this.#board = board;
    this.#devices = new Devices(board);
    this.stored = new Stored(board.preferences, this.latch, board.banks);
    if (board.watchdog.fired) this.latch.noteRestart(board.fatalError);
    this.schedule = this.#build();
    this.#resume();
  }

  /** Why there is no supervisor. */
  get problem(): Result {
    const { settings } = this.stored;
    return settings.value ? "bad-pins" : settings.corrupt ? "corrupt-settings" : "no-settings";
  }

  /** Takes the power off after an exception in `task`, and keeps what was thrown. */
  fail(task: string, thrown: unknown): void {
    if (this.supervisor) this.supervisor.trip("exception");
    else this.latch.trip("exception", "idle");
    this.latch.keepError(task, thrown);
  }

  /**
   * Puts a blob to use, and with `keep` stores it. If the board cannot follow it, the stored one is back in
   * use. This stalls the loop, so the motors must be off.
   */
  replace(store: Store, bytes: Uint8Array, keep: boolean): Result {
    if (this.supervisor?.powered) return "busy";
    this.#board.watchdog.start(WATCHDOG_STORING);
    const result = this.#replace(store, bytes, keep);
    if (result !== "ok") this.#revert(store);
    this.#resume();
    return result;
  }

  /** Writes a page of a new show beside the one in use. Like `replace`, it stalls the loop. */
  writeShowPage(page: number, bytes: Uint8Array): Result {
    return this.#storeShow(() => this.stored.show.writePage(page, bytes));
  }

  /** Puts those pages to use, keeps them, and chooses their show. */
  commitShow(length: number): Result {
    return this.#storeShow(() => {
      const { supervisor, stored } = this;
      const result = stored.show.commit(length);
      if (result !== "ok" || !supervisor) return result;
      atOnce(supervisor.load(stored));
      if (supervisor.path >= SHOW || stored.show.steps.count > 0) supervisor.path = supervisor.firstChoice;
      return result;
    });
  }

  /** Ends every trial, unless the motors are on: see `replace`. */
  revert(): Result {
    const { gains, settings, waypoints } = this.stored;
    if (!gains.onTrial && !settings.onTrial && !waypoints.onTrial) return "ok";
    if (this.supervisor?.powered) return "busy";
    this.#board.watchdog.start(WATCHDOG_STORING);
    for (const store of STORES) this.#revert(store);
    this.#resume();
    return "ok";
  }

  /**
   * Tries gains, or with no `bytes` ends every trial, a slice a tick. That is for a plate with no rim,
   * which goes on holding its ball meanwhile.
   */
  *swapGains(supervisor: Supervisor, bytes?: Uint8Array): Sliced<Result> {
    const { gains, settings, waypoints } = this.stored;
    if (!bytes && settings.onTrial) return "busy";
    if (!bytes && !gains.onTrial && !waypoints.onTrial) return "ok";
    this.#board.collectGarbage?.();
    yield;
    try {
      if (bytes) gains.tryValue(yield* decodingGains(bytes));
      else for (const store of [gains, waypoints]) store.revert();
    } catch (error) {
      this.latch.keepError("reading the gains", error);
      return "bad-blob";
    }
    yield* supervisor.load(this.stored);
    return "ok";
  }

  /** Starts learning with no host. Setting up its memory stalls the loop, so the motors must be off. */
  learn(): Result {
    if (this.revert() !== "ok" || this.supervisor?.powered) return "busy";
    const { supervisor, stored } = this;
    if (!supervisor) return this.problem;
    const result = supervisor.check("excite", 1);
    if (result !== "ok") return result;
    this.#board.watchdog.start(WATCHDOG_STORING);
    const old = supervisor.check("track", 0) === "ok" ? stored.gains.value : undefined;
    this.learner = new Learner(supervisor.plate, supervisor.excite, old, this.learning);
    this.#board.collectGarbage?.();
    this.#resume();
    return supervisor.start("excite", 1, this.learner);
  }

  /** Last in a tick that `began` at that time, while there is a learner: lets it work, or ends it. */
  tendLearner(began: number, stepping: boolean): void {
    const { learner, supervisor } = this;
    if (!learner) return;
    if (supervisor?.learner !== learner) this.#endLearning(this.latch.fault === "none" ? "stopped" : "fault");
    else if (learner.outcome !== "none") this.#conclude(learner, supervisor);
    else {
      learner.time += this.schedule.passed / 1000;
      this.#letThink(learner, began, stepping ? SLICES_AFTER_STEP : SLICES);
    }
  }

  /** When a spell of work is over, a quiet tick clears its garbage, or else that would fall to a busy one. */
  #letThink(learner: Learner, began: number, slices: number): void {
    const board = this.#board;
    if (learner.think()) {
      this.#littered = true;
      while (--slices > 0 && ((board.now() - began) | 0) < THINKING_MS && learner.think());
    } else if (this.#littered) {
      const quiet = this.schedule.stepsEveryTick ? QUIET_TICK_MS.step : QUIET_TICK_MS.between;
      if (((board.now() - began) | 0) >= quiet) return;
      this.#littered = false;
      board.collectGarbage?.();
    }
  }

  /** Stores what was learned, if anything, and goes on to track unless something is amiss. */
  #conclude({ outcome, gains }: Learner, supervisor: Supervisor): void {
    if (outcome !== "old-better") supervisor.stop();
    if (gains) {
      this.#board.watchdog.start(WATCHDOG_STORING);
      if (this.replace("gains", encodeGains(gains), true) !== "ok") outcome = "storage-failed";
    }
    this.#endLearning(outcome);
    if (outcome !== "stored" && outcome !== "old-better") return;
    if (supervisor.start("track", supervisor.path) !== "ok") supervisor.stop();
  }

  #endLearning(outcome: LearningOutcome): void {
    const { learning } = this;
    this.learner = undefined;
    learning.stage = "none";
    learning.outcome = outcome;
    if (outcome === "stored" || outcome === "old-better") learning.progress = 100;
    this.buttonAndLed?.showOutcome();
  }

  #storeShow(change: () => Result): Result {
    if (this.supervisor?.powered) return "busy";
    this.#board.watchdog.start(WATCHDOG_STORING);
    try {
      return change();
    } catch (error) {
      this.latch.keepError("storing the show", error);
      return "storage-failed";
    } finally {
      this.#resume();
    }
  }

  #replace(store: Store, bytes: Uint8Array, keep: boolean): Result {
    if (!this.stored[store].tryOut(bytes)) return "bad-blob";
    this.#takeUp(store);
    if (store === "settings" && !this.supervisor) return "bad-pins";
    return !keep || this.stored.keep(store, bytes) ? "ok" : "storage-failed";
  }

  #revert(store: Store): void {
    if (!this.stored[store].onTrial) return;
    this.stored[store].revert();
    this.#takeUp(store);
  }

  #takeUp(store: Store): void {
    if (store === "settings") this.schedule = this.#build();
    else if (this.supervisor) atOnce(this.supervisor.load(this.stored));
  }

  /** Opens the devices, and returns a schedule whose steps the servos' frames are locked to. */
  #build(): Schedule {
    const settings = this.stored.settings.value;
    const now = this.#board.now();
    this.#devices.frameStart = (now + FRAME_LEAD) | 0;
    this.#open(settings);
    return new Schedule(settings?.["loop.stepMs"] ?? IDLE_STEP, now);
  }

  #open(settings: Settings | undefined): void {
    const devices = this.#devices;
    const before = this.supervisor;
    devices.close();
    this.supervisor = this.buttonAndLed = this.hostCamera = undefined;
    if (!settings) return;
    try {
      const supervisor = new Supervisor(devices, settings, this.latch, this.stored);
      if (before?.plate.settings["loop.path"] === settings["loop.path"]) supervisor.path = before.path;
      const button = devices.input(settings["panel.buttonPin"]);
      const led = devices.output(settings["panel.ledPin"]);
      this.buttonAndLed = new ButtonAndLed(supervisor, this, button, led);
      this.supervisor = supervisor;
    } catch (error) {
      devices.close();
      this.latch.keepError("opening the pins", error);
      return;
    }
    atOnce(this.supervisor.load(this.stored));
    const { sensor } = this.supervisor.plate.ball;
    if (sensor instanceof HostCamera) this.hostCamera = sensor;
  }

  #resume(): void {
    const settings = this.stored.settings.value;
    // A computer is late now and then with nothing wrong, and drives only motors that hold their place meanwhile.
    this.lateLimit = this.#board.openServos ? Infinity : (settings?.["limits.lateMs"] ?? IDLE_LATENESS);
    this.#board.watchdog.start(this.lateLimit + WATCHDOG_MARGIN);
    this.schedule.resume(this.#board.now());
  }
}

import type { Store } from "../../shared/blob.js";
import { decodeGains } from "../../shared/gains-blob.js";
import { decodeSettings } from "../../shared/settings-blob.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import type { ShowStep } from "../../shared/show.js";
import { aligner, cameraDelays } from "../camera-delay.js";
import { type Sample, type Status, stepsBetween } from "../link/telemetry.js";
import type { ArmWatcher } from "../procedures/jog.js";
import type { LiveRow } from "./events.js";
import { LastRun } from "./last-run.js";

/** A longer leap in the steps' numbers is a restart of their count. */
const LONGEST_GAP = 500;
/** A run that a fault has ended is worth a look from this length. */
const FAULTED_SECONDS = 1;
/** A rig that has been silent for this long is not live. */
const STALE_MS = 1000;

/** Keeps what the rig says, whoever has asked it. */
export class RigWatch implements ArmWatcher {
  status: Status;
  /** Missing while the rig has no settings. */
  run: LastRun | undefined;
  /** The steps that the rig plays as its path `list`, if this program sent them. */
  list: readonly ShowStep[] | undefined;
  readonly #onStatus: (before: Status, now: Status) => void;
  #settings: Settings | undefined;
  #delays: readonly number[] = [0, 0];
  #aligners: ReturnType<typeof aligner>[] = [];
  #rows: LiveRow[] = [];
  #armPlaces: readonly number[] = [];
  #last: Sample | undefined;
  #time = 0;
  #heard = performance.now();

  constructor(status: Status, onStatus: (before: Status, now: Status) => void) {
    this.status = status;
    this.#onStatus = onStatus;
  }

  get stale(): boolean {
    return performance.now() - this.#heard > STALE_MS;
  }

  /** How much of a run there is to diagnose. One that a fault has cut short cannot get longer, and counts as whole. */
  get runSeconds(): number {
    const { seconds = 0, fault } = this.run ?? {};
    return fault && seconds >= FAULTED_SECONDS ? Infinity : seconds;
  }

  /** The settings in use, and how late the camera is along x and y, in s. */
  use(settings: Settings | undefined, delays: readonly number[]): void {
    this.#settings = settings;
    this.#delays = delays;
    this.#aligners = [];
    this.run = settings && new LastRun(settings);
  }

  takeRows(): LiveRow[] {
    return this.#rows.splice(0);
  }

  onStatus(status: Status): void {
    const before = this.status;
    this.status = status;
    this.#heard = performance.now();
    this.run?.onStatus(status, this.list);
    this.#onStatus(before, status);
  }

  onArms(places: readonly number[]): void {
    this.#armPlaces = places;
  }

  onCommit(store: Store | "show", blob: Uint8Array): void {
    if (store === "show") this.list = undefined;
    if (store === "settings") this.#settings = decodeSettings(blob);
    if (store === "gains") this.#delays = cameraDelays(decodeGains(blob));
  }

  onSample(sample: Sample): void {
    const settings = this.#settings;
    if (!settings) return;
    const { ball, mode, onPath, axes } = sample;
    const dt = settings["loop.stepMs"] / 1000;
    const steps = stepsBetween(this.#last ?? sample, sample);
    this.#time += dt * (steps === 0 || steps > LONGEST_GAP ? 1 : steps);
    if (onPath && (!this.#last?.onPath || this.#aligners.length === 0))
      this.#aligners = this.#delays.map((delay) => aligner(delay / dt));
    if (mode !== "arms") this.#armPlaces = [];
    this.run?.onSample(sample);
    this.#last = sample;

    const known = (ball === "seen" || ball === "coasting") && settings["calibration.stage"] === "done";
    const steered = mode === "track" && (onPath || sample.playing?.activity !== "resting");
    const aligned = onPath ? axes.map((step, i) => this.#aligners[i](step, ball === "seen")) : [];
    this.#rows.push([
      this.#time,
      ...axes.flatMap(({ position, reference }) => [
        known ? position : null,
        known && steered ? reference : null,
      ]),
      ...axes.map(({ command }) => command),
      ...axes.map(({ angle, command }) => (isServoRig(settings) ? command : angle)),
      known && onPath ? Math.hypot(...aligned.map(({ position, reference }) => position - reference)) : null,
      ...this.#armPlaces,
    ]);
  }
}

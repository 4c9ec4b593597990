import type { Store } from "../../shared/blob.js";
import { decodeGains } from "../../shared/gains-blob.js";
import { decodeSettings } from "../../shared/settings-blob.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import { aligner, cameraDelays } from "../camera-delay.js";
import type { Watcher } from "../link/rig-session.js";
import { type Sample, type Status, stepsBetween } from "../link/telemetry.js";
import { stepsIn } from "../procedures/wait.js";
import type { LiveRow } from "./events.js";

/** A longer leap in the steps' numbers is a restart of their count. */
const LONGEST_GAP = 500;
/** How much of the tracking is kept. */
const MEMORY_SECONDS = 60;
/** A rig that has been silent for this long is not live. */
const STALE_MS = 1000;

/** Keeps what the rig says, whoever has asked it. */
export class RigWatch implements Watcher {
  status: Status;
  /** The samples since the ball last came to its path. */
  tracked: Sample[] = [];
  trackedPath = "";
  readonly #onStatus: (before: Status, now: Status) => void;
  #settings: Settings | undefined;
  #delays: readonly number[] = [0, 0];
  #aligners: ReturnType<typeof aligner>[] = [];
  #rows: LiveRow[] = [];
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

  /** How much of a run there is to diagnose. */
  get runSeconds(): number {
    return (this.tracked.length * (this.#settings?.["loop.stepMs"] ?? 0)) / 1000;
  }

  /** The settings in use, and how late the camera is along x and y, in s. */
  use(settings: Settings | undefined, delays: readonly number[]): void {
    this.#settings = settings;
    this.#delays = delays;
    this.tracked = [];
  }

  takeRows(): LiveRow[] {
    return this.#rows.splice(0);
  }

  onStatus(status: Status): void {
    const before = this.status;
    this.status = status;
    this.#heard = performance.now();
    this.#onStatus(before, status);
  }

  onCommit(store: Store, blob: Uint8Array): void {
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
    if (onPath && (!this.#last?.onPath || this.tracked.length === 0)) {
      this.#aligners = this.#delays.map((delay) => aligner(delay / dt));
      this.trackedPath = this.status.course?.target ? "a target" : this.status.path;
      this.tracked = [];
    }
    if (onPath && this.tracked.push(sample) > stepsIn(MEMORY_SECONDS, settings)) this.tracked.shift();
    this.#last = sample;

    const known = (ball === "seen" || ball === "coasting") && settings["calibration.stage"] === "done";
    const aligned = onPath ? axes.map((step, i) => this.#aligners[i](step, ball === "seen")) : [];
    this.#rows.push([
      this.#time,
      ...axes.flatMap(({ position, reference }) => [
        known ? position : null,
        known && mode === "track" ? reference : null,
      ]),
      ...axes.map(({ command }) => command),
      ...axes.map(({ angle, command }) => (isServoRig(settings) ? command : angle)),
      known && onPath ? Math.hypot(...aligned.map(({ position, reference }) => position - reference)) : null,
    ]);
  }
}

import type { Fault } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import { motorsAreOn, type Sample, type Status } from "../link/telemetry.js";
import { stepsIn } from "../procedures/wait.js";

const MEMORY_SECONDS = 60;
/** With no rim, a ball that is gone for longer has left the plate. The wait for it must not push the run out. */
const GONE_SECONDS = 5;

/**
 * The last minute of the latest run: every step in track mode, on the path or not. It outlasts a stop or a fault, until
 * the rig tracks again. Another path, size or speed is another run.
 */
export class LastRun {
  samples: Sample[] = [];
  /** A path's name, or "a target". */
  path = "";
  /** The fault that ended it, if one did. */
  fault: Exclude<Fault, "none"> | undefined;
  readonly #settings: Settings;
  #course: string | undefined;
  /** The mode in which the motors were first found off after it. */
  #endedIn: Sample["mode"] | undefined;
  #unseenSteps = Infinity;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  get seconds(): number {
    return (this.samples.length * this.#settings["loop.stepMs"]) / 1000;
  }

  onStatus({ mode, path, course, fault }: Status): void {
    if (fault !== "none" && this.#endedIn !== "idle" && this.samples.length > 0) this.fault ??= fault;
    if (mode !== "track") return;
    this.path = course?.target ? "a target" : path;
    const now = [this.path, course?.size, course?.speed].join();
    if (now !== (this.#course ?? now)) this.samples = [];
    this.#course = now;
  }

  onSample(sample: Sample): void {
    if (!motorsAreOn(sample)) this.#endedIn ??= sample.mode;
    if (sample.mode !== "track") return;
    if (this.#endedIn) this.#restart();
    this.#unseenSteps = sample.ball === "seen" ? 0 : this.#unseenSteps + 1;
    if (!this.#settings["plate.rim"] && this.#unseenSteps > stepsIn(GONE_SECONDS, this.#settings)) return;
    if (this.samples.push(sample) > stepsIn(MEMORY_SECONDS, this.#settings)) this.samples.shift();
  }

  #restart(): void {
    this.samples = [];
    this.fault = this.#endedIn = undefined;
    this.#unseenSteps = Infinity;
  }
}

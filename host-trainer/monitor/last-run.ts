import type { Activity, Fault } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import type { ShowStep } from "../../shared/show.js";
import { motorsAreOn, type Sample, type Status } from "../link/telemetry.js";
import { stepsIn } from "../procedures/wait.js";

const MEMORY_SECONDS = 60;
/** With no rim, a ball that is gone for longer has left the plate. The wait for it must not push the run out. */
const GONE_SECONDS = 5;
/** These say nothing of how well the rig tracks, and can last long. A held ball counts, since a rig that swings can pass for one. */
const PAUSES: readonly (Activity | undefined)[] = ["resting", "visitor"];

/** A list of one path goes by that path's name. */
function nameOf({ path, course }: Status, list: readonly ShowStep[] = []): string {
  if (course?.target) return "a target";
  return path === "list" && list.length === 1 && "path" in list[0] ? list[0].path : path;
}

/**
 * The last minute of the latest run: every step in track mode, on the path or not. It outlasts a stop or a fault, until
 * the rig tracks again. Another path, size or speed is another run. A show is one run, less its rests and visitors.
 */
export class LastRun {
  samples: Sample[] = [];
  /** A path's or a drawing's name, "show", "list" or "a target". */
  path = "";
  /** The fault that ended it, if one did. */
  fault: Exclude<Fault, "none"> | undefined;
  readonly #settings: Settings;
  #course: string | undefined;
  /** The mode in which the motors were first found off after it. */
  #endedIn: Sample["mode"] | undefined;
  #unseenSteps = Infinity;
  /** For a plain path, whose samples do not tell it. */
  #activity: Activity | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  get seconds(): number {
    return (this.samples.length * this.#settings["loop.stepMs"]) / 1000;
  }

  /** `list` is what the path of that name plays, if that is known. */
  onStatus(status: Status, list?: readonly ShowStep[]): void {
    const { mode, path, course, fault, activity } = status;
    this.#activity = activity;
    if (fault !== "none" && this.#endedIn !== "idle" && this.samples.length > 0) this.fault ??= fault;
    // A visitor's target only interrupts the path.
    if (mode !== "track" || activity === "visitor") return;
    this.path = nameOf(status, list);
    const now = JSON.stringify([this.path, course?.size, course?.speed, path === "list" && list]);
    if (now !== (this.#course ?? now)) this.samples = [];
    this.#course = now;
  }

  onSample(sample: Sample): void {
    if (!motorsAreOn(sample)) this.#endedIn ??= sample.mode;
    if (sample.mode !== "track") return;
    if (this.#endedIn) this.#restart();
    if (PAUSES.includes(sample.playing?.activity ?? this.#activity)) return;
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

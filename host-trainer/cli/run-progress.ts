import type { Settings } from "../../shared/settings.js";
import { isUnpoweredRest } from "../diagnosis/observed.js";
import type { Sample } from "../link/telemetry.js";
import { stepsIn } from "../procedures/wait.js";
import { printNote, printPassingLine } from "./output.js";
import { ProgressBar } from "./progress.js";

/** Away from a terminal, the wait for the path is told again this often. */
const REMINDER_SECONDS = 10;

function waitingFor(sample: Sample): string {
  const { mode, ball } = sample;
  if (isUnpoweredRest(sample)) return "Resting";
  if (mode === "homing") return "Homing the plate";
  return ball === "lost" || ball === "silent" ? "Looking for the ball" : "Bringing the ball to the path";
}

class RunProgress {
  readonly #settings: Settings;
  readonly #seconds: number | undefined;
  #bar = new ProgressBar();
  #waited = 0;
  #followed = 0;
  #shown = "";
  /** From a rest with the motors off until the ball is on the path again. That is part of the run's time. */
  #pausing = false;

  constructor(settings: Settings, seconds?: number) {
    this.#settings = settings;
    this.#seconds = seconds;
  }

  add(sample: Sample): void {
    this.#pausing = !sample.onPath && (this.#pausing || (isUnpoweredRest(sample) && this.#followed > 0));
    if (!sample.onPath && !this.#pausing) this.#showWait(sample);
    else if (this.#seconds !== undefined) {
      const share = Math.min(1, this.#followed++ / stepsIn(this.#seconds, this.#settings));
      this.#bar.show(share, `Tracking: ${Math.floor(share * this.#seconds)} of ${this.#seconds} s`);
    }
  }

  end(): void {
    this.#bar.end();
  }

  #showWait(sample: Sample): void {
    // On a plate with no rim, a fall starts the run again.
    if (this.#followed > 0) [this.#bar, this.#followed, this.#waited] = [new ProgressBar(), 0, 0];
    const seconds = Math.floor((this.#waited++ * this.#settings["loop.stepMs"]) / 1000);
    const line = `${waitingFor(sample)}: ${seconds} s`;
    if (process.stderr.isTTY) {
      if (line !== this.#shown) printPassingLine(line);
    } else if (seconds % REMINDER_SECONDS === 0 && !this.#shown.endsWith(`: ${seconds} s`)) printNote(line);
    this.#shown = line;
  }
}

/** Shows on stderr how far a run is: the wait for the path, and then a bar over its `seconds`, if it has any. */
export async function withProgress<Value>(
  settings: Settings,
  seconds: number | undefined,
  work: (show: (sample: Sample) => void) => Promise<Value>,
): Promise<Value> {
  const progress = new RunProgress(settings, seconds);
  try {
    return await work((sample) => progress.add(sample));
  } finally {
    progress.end();
  }
}

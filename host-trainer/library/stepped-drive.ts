import type { Commands, Observation } from "../procedures/drive.js";
import type { DriveOptions, RunResult } from "./rig-types.js";
import type { Rig } from "./rig.js";

/** What comes of a command: the next observation, or the end of the run. */
export type Step = { observation: Observation } | { result: RunResult };

/** `Rig.drive` turned inside out, for a caller that has the loop: it gives a command, and gets what comes next. */
export class SteppedDrive {
  /** The first step. The rig brings the ball to the path before it. */
  readonly first: Promise<Step>;
  #isOver = false;
  #answer: (commands: Commands | null) => void = () => undefined;
  #show: (step: Step | Promise<Step>) => void = () => undefined;
  readonly #end: Promise<Step>;

  constructor(rig: Rig, options: DriveOptions) {
    this.first = this.#next();
    const controller = (observation: Observation): Promise<Commands | null> => {
      this.#show({ observation });
      return new Promise((resolve) => (this.#answer = resolve));
    };
    this.#end = rig.drive(controller, options).then((result) => ({ result }));
    void Promise.allSettled([this.#end]).then(() => {
      this.#isOver = true;
      this.#show(this.#end);
    });
  }

  get isOver(): boolean {
    return this.#isOver;
  }

  /** `null` ends the run. If it has ended meanwhile, this gives its result or its error. */
  step(commands: Commands | null): Promise<Step> {
    if (this.#isOver) return this.#end;
    const next = this.#next();
    this.#answer(commands);
    return next;
  }

  #next(): Promise<Step> {
    return new Promise((resolve) => (this.#show = resolve));
  }
}

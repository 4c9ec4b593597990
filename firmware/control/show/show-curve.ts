import type { Curve } from "../../../shared/paths.js";
import type { Steps } from "../../storage/stored-show.js";
import type { Repertoire } from "./repertoire.js";
import { StepCurve } from "./step-curve.js";
import { Timeline } from "./timeline.js";

/**
 * One axis of a whole show. In a glide, the last path slows to a halt while the next gains speed, and the reference fades
 * from one to the other. So it always lies between two places that a path may go, and is up to speed as the next lap begins.
 *
 * A law looks seconds ahead, so this keeps a timeline of its own.
 */
export class ShowCurve {
  readonly #now: Timeline;
  readonly #ahead: Timeline;
  #current: StepCurve;
  #last: StepCurve;
  /** Whether there is a last path to fade from. */
  #fades = false;

  /** `now` is where the show starts or resumes. */
  constructor(repertoire: Repertoire, steps: Steps, now: Timeline, axis: number) {
    this.#now = now;
    this.#ahead = new Timeline(repertoire, steps);
    this.#current = new StepCurve(repertoire, axis);
    this.#last = new StepCurve(repertoire, axis);
  }

  /** Time may only go forward, or back to 0. */
  readonly at: Curve = (time) => {
    const ahead = this.#ahead;
    if (time === 0) this.#restart();
    while (time >= ahead.ends) this.#moveOn();
    const { begins } = ahead;
    if (time >= begins) return this.#current.at(time);
    const { glide } = ahead;
    const left = (begins - time) / glide;
    const done = 1 - left;
    const next = this.#current.at(begins - (glide * (1 - done * done)) / 2);
    if (!this.#fades) return next;
    const last = this.#last.at(begins - (glide * (1 + left * left)) / 2);
    return last + (next - last) * done * done * done * (10 + done * (6 * done - 15));
  };

  #restart(): void {
    this.#ahead.seek(this.#now.index, this.#now.from);
    this.#current.load(this.#ahead);
    this.#fades = false;
  }

  #moveOn(): void {
    const spare = this.#last;
    this.#last = this.#current;
    this.#ahead.next();
    (this.#current = spare).load(this.#ahead);
    this.#fades = true;
  }
}

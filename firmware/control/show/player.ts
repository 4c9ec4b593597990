import { LIST, type Path } from "../../../shared/paths.js";
import { STEP_KINDS } from "../../../shared/show.js";
import { Steps } from "../../storage/stored-show.js";
import type { Repertoire } from "./repertoire.js";
import { ShowCurve } from "./show-curve.js";
import { Timeline } from "./timeline.js";

/** Plays the stored show or a host's list as one path, and keeps its place while the ball is off that. */
export class Player {
  /** From 0 on, it starts at the place that was kept. */
  readonly path: Path;
  readonly #repertoire: Repertoire;
  /** A copy, so that a new list changes nothing until it is started. */
  readonly #steps = new Steps();
  readonly #now: Timeline;
  /** On the path, in s. */
  #time = 0;

  constructor(repertoire: Repertoire) {
    this.#repertoire = repertoire;
    const now = (this.#now = new Timeline(repertoire, this.#steps));
    const curve = (axis: number): Path[number] => new ShowCurve(repertoire, this.#steps, now, axis).at;
    this.path = [curve(0), curve(1)];
  }

  /** The step's place in the show, from 0. In a glide, that is the step to come. */
  get index(): number {
    return this.#now.index;
  }

  get gliding(): boolean {
    return this.#time < this.#now.begins;
  }

  get resting(): boolean {
    return this.#now.kind === STEP_KINDS.rest && !this.gliding;
  }

  /** What is left of the step, in s. */
  get secondsLeft(): number {
    const { begins, ends } = this.#now;
    return ends - (this.#time > begins ? this.#time : begins);
  }

  /** From the first step of `SHOW` or `LIST`. */
  start(choice: number): void {
    const { list, steps } = this.#repertoire.show;
    const { bytes, count } = choice === LIST ? list : steps;
    this.#steps.copy(bytes, count);
    this.#seek(0, 0);
  }

  advance(seconds: number): void {
    const now = this.#now;
    const time = (this.#time += seconds);
    while (time >= now.ends) now.next();
  }

  /** The ball has left the path, which will go on from here. */
  pause(): void {
    const time = this.#time;
    if (time === 0) return;
    const { index, from, begins } = this.#now;
    this.#seek(index, time > begins ? from + time - begins : from);
  }

  /** The same, and it will go on with the next step. */
  skip(): void {
    this.#seek(this.#now.index + 1, 0);
  }

  #seek(index: number, from: number): void {
    this.#now.seek(index, from);
    this.#time = 0;
  }
}

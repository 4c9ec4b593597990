import { SHOW_BYTES, STEP_KINDS } from "../../../shared/show.js";
import type { Steps } from "../../storage/stored-show.js";
import type { Repertoire } from "./repertoire.js";

/** A show that starts or resumes takes this long to come up to speed, in s. */
const LEAD_IN_SECONDS = 2;

/** Which step of a show is due when. Times are in s since `seek`. Each step is a glide, and then its laps or its rest. */
export class Timeline {
  /** The step's place in the show, and what it says. */
  index = 0;
  kind = 0;
  size = 1;
  speed = 1;
  /** How far into the step its play begins. That is 0 unless the show resumes there. */
  from = 0;
  /** How long the glide before it takes, and when its play begins and ends. */
  glide = 0;
  begins = 0;
  ends = 0;
  readonly #repertoire: Repertoire;
  readonly #steps: Steps;

  constructor(repertoire: Repertoire, steps: Steps) {
    this.#repertoire = repertoire;
    this.#steps = steps;
  }

  seek(index: number, from: number): void {
    this.begins = this.glide = LEAD_IN_SECONDS;
    this.ends = this.begins + this.#read(index) - (this.from = from);
  }

  /** A step that is the same as the one before it needs no glide. */
  next(): void {
    const { kind, size, speed, ends } = this;
    const seconds = this.#read(this.index + 1);
    const same = kind === this.kind && size === this.size && speed === this.speed;
    this.from = 0;
    this.begins = ends + (this.glide = same ? 0 : this.#repertoire.glideSeconds);
    this.ends = this.begins + seconds;
  }

  /** Returns how long the step plays. */
  #read(index: number): number {
    const { bytes, count } = this.#steps;
    const at = (this.index = index % count) * SHOW_BYTES.step;
    const kind = (this.kind = bytes[at]);
    if (kind === STEP_KINDS.rest) {
      this.size = this.speed = 1;
      return bytes[at + 1] + 256 * bytes[at + 2];
    }
    this.size = this.#repertoire.fit(kind, bytes[at + 1] / 100);
    this.speed = bytes[at + 2] / 100;
    return (bytes[at + 3] * this.#repertoire.lapOf(kind)) / this.speed;
  }
}

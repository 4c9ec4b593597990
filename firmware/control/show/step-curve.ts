import type { Curve } from "../../../shared/paths.js";
import { Entry } from "../../../shared/show-index.js";
import { bSpline, EXTENT_UNIT, POINT_UNIT, SHOW_BYTES, STEP_KINDS } from "../../../shared/show.js";
import type { Repertoire } from "./repertoire.js";
import type { Timeline } from "./timeline.js";

const WINDOW_BYTES = 4 * SHOW_BYTES.point;
/** A built-in path starts from rest, and then goes round for ever, this many s behind its clock. */
const PATH_LAG_SECONDS = 1;
/** A curve is read from this far along, so that a glide can look back without meeting that start. */
const HEAD_START_SECONDS = 600;

/** One axis of one step of a show, which goes round for ever both ways. A drawing is read from the flash as it goes. */
export class StepCurve {
  readonly #repertoire: Repertoire;
  readonly #axis: number;
  readonly #window = new Uint8Array(WINDOW_BYTES);
  readonly #view = new DataView(this.#window.buffer);
  /** Only for a built-in path. */
  #curve: Curve | undefined;
  /** The factor on the curve, and its argument at time 0 and per second: s of a path, or points of a drawing. */
  #size = 0;
  #start = 0;
  #pace = 0;
  #offset = 0;
  #count = 0;
  /** The four points from that number on. */
  #first = -1;
  #a = 0;
  #b = 0;
  #c = 0;
  #d = 0;

  constructor(repertoire: Repertoire, axis: number) {
    this.#repertoire = repertoire;
    this.#axis = axis;
  }

  /** Takes up the timeline's step, and keeps to its times. */
  load({ kind, size, speed, from, begins }: Timeline): void {
    const repertoire = this.#repertoire;
    this.#size = 0;
    if (kind === STEP_KINDS.rest) return;
    const lap = repertoire.lapOf(kind);
    const start = lap * Math.ceil(HEAD_START_SECONDS / lap) + speed * (from - begins);
    if (kind < STEP_KINDS.firstDrawing) {
      this.#curve = repertoire.paths[kind][this.#axis];
      this.#size = size;
      this.#start = start + PATH_LAG_SECONDS;
      this.#pace = speed;
      return;
    }
    const { entries } = repertoire.show;
    const at = (kind - STEP_KINDS.firstDrawing) * Entry.fields;
    const perSecond = 1000 / entries[at + Entry.interval];
    this.#curve = undefined;
    this.#size = size * entries[at + Entry.extent + this.#axis] * EXTENT_UNIT * POINT_UNIT;
    this.#start = start * perSecond;
    this.#pace = speed * perSecond;
    this.#offset = entries[at + Entry.offset];
    this.#count = entries[at + Entry.count];
    this.#first = -1;
  }

  /** In m. */
  at(time: number): number {
    const size = this.#size;
    if (size === 0) return 0;
    const argument = this.#start + this.#pace * time;
    if (this.#curve) return size * this.#curve(argument);
    const place = argument % this.#count;
    const first = place | 0;
    if (first !== this.#first) this.#fetch(first);
    return size * bSpline(this.#a, this.#b, this.#c, this.#d, place - first);
  }

  #fetch(first: number): void {
    const view = this.#view;
    const at = 2 * this.#axis;
    this.#repertoire.show.read(this.#offset + 4 * (this.#first = first), this.#window, WINDOW_BYTES);
    this.#a = view.getInt16(at, true);
    this.#b = view.getInt16(at + 4, true);
    this.#c = view.getInt16(at + 8, true);
    this.#d = view.getInt16(at + 12, true);
  }
}

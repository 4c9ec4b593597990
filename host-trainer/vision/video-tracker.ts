import { BallFinder } from "./ball-finder.js";
import type { BallMemory } from "./ball-memory.js";
import { type FrameRate, FrameRateMeter } from "./frame-rate.js";
import { findMovingBall } from "./moving-ball.js";
import type { Circle, Picture } from "./picture.js";

/** A click may be on any of this many pictures that were last shown. */
const SHOWN_KEPT = 6;
/** Looking for the ball that moves takes pictures at least this many ms apart, and at most this many. */
const FILM = Object.freeze({ gapMs: 75, pictures: 72 });

/** A picture to show, and the ball in it. */
export interface Snapshot {
  id: number;
  picture: Picture;
  ball?: Circle;
}

/** What a click has taught: the circle that it took, in which picture, and what to remember. */
export interface TaughtBall {
  circle: Circle;
  picture: Picture;
  memory: BallMemory;
}

/** What is known after each picture. */
export interface VideoNews {
  size: [width: number, height: number];
  ball?: Circle;
  rate: FrameRate;
}

/** What is asked of a `VideoTracker`, perhaps from another thread. */
export type VideoTasks = Pick<VideoTracker, "snapshot" | "teach" | "recall" | "startFilming" | "teachMoving">;

const copyOf = ({ data, width, height }: Picture): Picture => ({ data: new Uint8Array(data), width, height });

/** Follows the ball through a live camera's pictures, whether that is the browser's, this computer's or the simulator's. */
export class VideoTracker {
  readonly #meter = new FrameRateMeter();
  #finder: BallFinder | undefined;
  #latest: Snapshot | undefined;
  #count = 0;
  #shown: Snapshot[] = [];
  #film: { pictures: Picture[]; lastMs: number } | undefined;

  get taught(): boolean {
    return this.#finder !== undefined;
  }

  get filming(): boolean {
    return this.#film !== undefined;
  }

  /** The caller may draw the next picture over this one. */
  take(picture: Picture, nowMs: number): VideoNews {
    const ball = this.#finder?.look(picture);
    this.#latest = { id: ++this.#count, picture, ball };
    this.#meter.note(nowMs);
    const film = this.#film;
    if (film && nowMs - film.lastMs >= FILM.gapMs) {
      film.lastMs = nowMs;
      if (film.pictures.push(copyOf(picture)) > FILM.pictures) film.pictures.shift();
    }
    return { size: [picture.width, picture.height], ball, rate: this.#meter.rate(nowMs) };
  }

  /** The latest picture. It is kept for a while, since the ball will have moved on by the time that it is clicked. */
  snapshot(): Snapshot | undefined {
    const latest = this.#latest;
    if (latest && latest.id !== this.#shown.at(-1)?.id)
      this.#shown = [...this.#shown.slice(1 - SHOWN_KEPT), { ...latest, picture: copyOf(latest.picture) }];
    return this.#shown.at(-1);
  }

  /** Takes what was clicked in snapshot `id`, or else in the latest, for the ball. A miss keeps what was taught. */
  teach(x: number, y: number, id?: number): TaughtBall | undefined {
    const shown = this.#shown.find((each) => each.id === id) ?? this.snapshot();
    return shown && this.#teachOn(shown.picture, x, y);
  }

  /** With no memory, it forgets the ball. */
  recall(memory: BallMemory | undefined): void {
    this.#finder = memory && BallFinder.recall(memory);
  }

  startFilming(): void {
    this.#film = { pictures: [], lastMs: -Infinity };
  }

  /** Takes the round thing that has moved since `startFilming` for the ball. */
  teachMoving(): TaughtBall | undefined {
    const pictures = this.#film?.pictures ?? [];
    this.#film = undefined;
    const found = pictures.length > 0 ? findMovingBall(pictures) : undefined;
    return found && this.#teachOn(pictures[found.frame], found.circle.x, found.circle.y);
  }

  #teachOn(picture: Picture, x: number, y: number): TaughtBall | undefined {
    const finder = BallFinder.teach(picture, x, y);
    if (!finder) return undefined;
    this.#finder = finder;
    return { circle: finder.taught, picture, memory: finder.memory() };
  }
}

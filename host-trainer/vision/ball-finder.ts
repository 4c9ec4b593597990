import { type BallMemory, SURROUND_DIAMETERS } from "./ball-memory.js";
import { BallModel, type View, viewOf } from "./ball-model.js";
import { clickedCircle } from "./clicked-circle.js";
import { LookAlikes } from "./look-alikes.js";
import type { Circle, Picture, Point } from "./picture.js";
import { INSIDE, samplesOf, SURROUND } from "./samples.js";
import {
  ballInThumbnail,
  decodeThumbnail,
  encodeThumbnail,
  sceneThumbnail,
  thumbnailOf,
} from "./thumbnail.js";
import { Tracker } from "./tracker.js";

/** Two pictures have the same shape if their widths and their heights are in ratios that differ by less than this share. */
const SAME_SHAPE = 0.02;

/** Finds a ball in each picture of a camera or a video, once one click has taught it the ball. */
export class BallFinder {
  /** The circle that the click took, in the picture that it was taught on. */
  readonly taught: Circle;
  readonly #memory: BallMemory;
  #tracker: Tracker;
  /** The size of the pictures that `#tracker` works on. */
  #size: { width: number; height: number };

  private constructor(memory: BallMemory, view: View) {
    this.taught = { ...memory.ball };
    this.#memory = memory;
    this.#size = { width: memory.width, height: memory.height };
    const model = new BallModel(view, memory.ball.radius, memory.clarity);
    this.#tracker = new Tracker(model, new LookAlikes(memory.lookAlikes));
  }

  /** Returns undefined if nothing round lies under the click. */
  static teach(picture: Picture, x: number, y: number): BallFinder | undefined {
    const outline = clickedCircle(picture, { x, y });
    if (!outline) return undefined;
    const ball = circleOf(outline);
    const around = (diameters: number): string =>
      encodeThumbnail(thumbnailOf(picture, ball.x, ball.y, 2 * ball.radius * diameters));
    const thumbnails = {
      ball: around(1),
      surround: around(SURROUND_DIAMETERS),
      scene: encodeThumbnail(sceneThumbnail(picture)),
    };
    const { width, height } = picture;
    const finder = new BallFinder({ width, height, ball, thumbnails, lookAlikes: [] }, viewOf(picture, ball));
    finder.#memory.clarity = finder.#tracker.startAt(picture, ball);
    return finder;
  }

  /** The ball may now be anywhere, or absent. Check a memory that was read from a file with `BALL_MEMORY` first. */
  static recall(memory: BallMemory): BallFinder {
    return new BallFinder(structuredClone(memory), rememberedView(memory));
  }

  /** The ball in the next picture. The picture is neither changed nor kept. */
  look(picture: Picture): Circle | undefined {
    if (picture.width !== this.#size.width || picture.height !== this.#size.height) this.#resize(picture);
    const ball = this.#tracker.look(picture);
    return ball && circleOf(ball);
  }

  /** The ball as it was taught, and the look-alikes that are known by now. */
  memory(): BallMemory {
    const { width, height } = this.#memory;
    const resized = width !== this.#size.width || height !== this.#size.height;
    const lookAlikes = resized ? this.#memory.lookAlikes : this.#tracker.lookAlikes.known;
    return structuredClone({ ...this.#memory, lookAlikes });
  }

  /** A camera's wider mode usually crops the top and bottom, so the ball's size goes by the width. */
  #resize({ width, height }: Picture): void {
    const memory = Object.assign(this.#memory, this.memory());
    const scale = width / memory.width;
    const sameShape = Math.abs(height / memory.height / scale - 1) < SAME_SHAPE;
    const lookAlikes = sameShape
      ? memory.lookAlikes.map((each) => ({ ...each, ...scaled(each, scale) }))
      : [];
    const model = new BallModel(rememberedView(memory), scale * memory.ball.radius, memory.clarity);
    this.#tracker = new Tracker(model, new LookAlikes(lookAlikes));
    this.#size = { width, height };
  }
}

function circleOf({ x, y, radius }: Circle): Circle {
  return { x, y, radius };
}

function scaled({ x, y }: Point, scale: number): Point {
  return { x: (x + 0.5) * scale - 0.5, y: (y + 0.5) * scale - 0.5 };
}

function rememberedView({ thumbnails }: BallMemory): View {
  return {
    inside: samplesOf(decodeThumbnail(thumbnails.ball), ballInThumbnail(1), INSIDE),
    surround: samplesOf(decodeThumbnail(thumbnails.surround), ballInThumbnail(SURROUND_DIAMETERS), SURROUND),
    scene: decodeThumbnail(thumbnails.scene),
  };
}

// The simulated camera's own pictures, so that the ball can be clicked and tracked as on a real webcam.
import type { Point } from "../../shared/corner-map.js";
import { Random } from "../../shared/random.js";
import { halfWidths } from "../../shared/settings.js";
import { type Picture, within } from "../vision/picture.js";
import type { RigModel } from "./model.js";
import { CENTRE, project } from "./optics.js";

const [WIDTH, HEIGHT] = [640, 480];
/** The picture has this many pixels for each of the simulated camera's, along a side. */
const ZOOM = 2;
const BALL_RADIUS = 15;
const COLOURS = Object.freeze({
  desk: [122, 96, 70],
  rim: [60, 64, 72],
  plate: [214, 216, 210],
  ball: [244, 128, 30],
});
/** In pixels: the rim's width, and how far the ball's shadow falls from it along each side. */
const RIM_WIDTH = 6;
const SHADOW_OFFSET = 4;
/** The standard deviation of a pixel's level. */
const NOISE = 2.5;

export const toPicture = ([column, row]: Point): Point => [
  WIDTH / 2 + ZOOM * (column - CENTRE[0]),
  HEIGHT / 2 + ZOOM * (row - CENTRE[1]),
];
export const fromPicture = (x: number, y: number): Point => [
  CENTRE[0] + (x - WIDTH / 2) / ZOOM,
  CENTRE[1] + (y - HEIGHT / 2) / ZOOM,
];
const share = (value: number): number => within(value, 0, 1);

/** Gives how many pixels a place lies outside the area that the ball's centre can reach. */
function outlineOf(model: RigModel): (x: number, y: number) => number {
  const [halfX, halfY] = halfWidths(model.settings);
  const round = model.settings["plate.shape"] === "round";
  const [count, reach] = round ? [36, 1] : [4, Math.SQRT2];
  const corners = Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * (i + 0.5)) / count;
    return toPicture(project(model, reach * halfX * Math.cos(angle), reach * halfY * Math.sin(angle)));
  });
  const sides = corners.map(([x, y], i) => {
    const [nextX, nextY] = corners[(i + 1) % count];
    const length = Math.hypot(nextX - x, nextY - y);
    return { x, y, outX: (y - nextY) / length, outY: (nextX - x) / length };
  });
  return (x, y) => {
    let outside = -Infinity;
    for (const side of sides)
      outside = Math.max(outside, (x - side.x) * side.outX + (y - side.y) * side.outY);
    return outside;
  };
}

/** The plate on a wooden desk, beside a pencil of the ball's colour. */
function drawScene(model: RigModel, noise: Float32Array): Uint8ClampedArray {
  const scene = new Uint8ClampedArray(4 * WIDTH * HEIGHT).fill(255);
  const outside = outlineOf(model);
  const hasRim = model.settings["plate.rim"];
  for (let y = 0, at = 0; y < HEIGHT; y++) {
    for (let x = 0; x < WIDTH; x++, at += 4) {
      const edge = outside(x, y) - (hasRim ? BALL_RADIUS : 0);
      const [plate, rim] = [share(0.5 - edge), hasRim ? share(0.5 + RIM_WIDTH - edge) : 0];
      const pencil = share(4.5 - Math.abs(x - 20 - 0.15 * y)) * share(70 - Math.abs(y - 330));
      const grain = 1 + 0.05 * Math.sin(y / 5 + 3 * Math.sin(x / 90));
      const light = 1 - (0.25 * ((x - 260) ** 2 + (y - 180) ** 2)) / 480 ** 2;
      for (let c = 0; c < 3; c++) {
        let level = grain * COLOURS.desk[c];
        level += pencil * (COLOURS.ball[c] - level);
        level += rim * (COLOURS.rim[c] - level);
        level += plate * (COLOURS.plate[c] - level);
        scene[at + c] = light * level + noise[(at + c) % noise.length];
      }
    }
  }
  return scene;
}

/** Draws one rig as its camera sees it. Only the ball's part of the picture is drawn anew. */
export class Renderer {
  readonly #random = new Random(1);
  /** Of a prime length, so that it makes no pattern. */
  readonly #noise = Float32Array.from({ length: 10_007 }, () => NOISE * this.#random.normal());
  readonly #scene: Uint8ClampedArray;
  readonly #data: Uint8ClampedArray;
  #drawnRows = [0, 0];

  constructor(model: RigModel) {
    this.#scene = drawScene(model, this.#noise);
    this.#data = this.#scene.slice();
  }

  /** `ball` is in the picture's pixels. The next picture is drawn over this one. */
  draw(ball: Point | undefined): Picture {
    const [from, to] = this.#drawnRows.map((row) => 4 * WIDTH * row);
    this.#data.set(this.#scene.subarray(from, to), from);
    if (ball) this.#drawBall(...ball);
    return { data: this.#data, width: WIDTH, height: HEIGHT };
  }

  #drawBall(ballX: number, ballY: number): void {
    const data = this.#data;
    const reach = BALL_RADIUS + 3 * SHADOW_OFFSET;
    const span = (centre: number, end: number): number[] =>
      [centre - reach, centre + reach].map((place) => within(Math.round(place), 0, end));
    const [left, right] = span(ballX, WIDTH);
    const [top, bottom] = (this.#drawnRows = span(ballY, HEIGHT));
    let grain = Math.floor(this.#random.uniform(0, this.#noise.length));
    for (let y = top; y < bottom; y++) {
      for (let x = left; x < right; x++) {
        const from = (offset: number): number =>
          Math.sqrt((x - ballX - offset) ** 2 + (y - ballY - offset) ** 2);
        const cover = share(0.5 + BALL_RADIUS - from(0));
        const shadow = 1 - 0.25 * share(0.5 + (BALL_RADIUS - from(SHADOW_OFFSET)) / (2 * SHADOW_OFFSET));
        const fromGlint = from(-BALL_RADIUS / 3) / BALL_RADIUS;
        const [shade, glint] = [1 - 0.2 * fromGlint ** 2, 0.8 * share(1 - fromGlint / 0.3)];
        for (let c = 0, at = 4 * (y * WIDTH + x); c < 3; c++, at++) {
          const own =
            shade * COLOURS.ball[c] * (1 - glint) + 255 * glint + this.#noise[grain++ % this.#noise.length];
          data[at] = cover * own + (1 - cover) * shadow * data[at];
        }
      }
    }
  }
}

// Renders what a camera above a rig sees: a plate in a cluttered room, under uneven light, with sensor noise.
import { type Circle, type Picture, type Point, within } from "../../host-trainer/vision/picture.js";
import { Dice } from "../dice.js";

export type Colour = readonly [number, number, number];

export const COLOURS = {
  orange: [250, 130, 25],
  green: [30, 150, 60],
  dimGreen: [14, 52, 22],
  blue: [30, 80, 210],
  white: [245, 243, 236],
  black: [24, 24, 27],
  grey: [128, 126, 122],
  wood: [205, 160, 115],
  terracotta: [190, 100, 60],
} as const;

/** A ball, or with `flat` a disc that is printed on the plate. */
export interface Thing extends Circle {
  colour: Colour | "steel";
  flat?: boolean;
  /** How far it moves while the shutter is open, in pixels. */
  smear?: Point;
}

interface Setting {
  width?: number;
  height?: number;
  plate?: Colour;
  /** It lays out the room, and draws the noise. */
  seed?: number;
}

export interface Shot {
  /** A factor on red, green and blue. */
  light?: Colour;
  /** How far the plate has rocked from its place, in pixels. */
  rock?: Point;
}

const CLUTTER = 70;
/** The standard deviation, in levels. */
const NOISE = 3;
/** Toward the lamp, and halfway from there to the camera. */
const [LAMP, HALFWAY] = [
  [-0.4, -0.45, 0.8],
  [-0.21, -0.24, 0.95],
];

const dice = new Dice(0);
/** Of a prime length, so that it never lines up with the rows. */
const noise = Float32Array.from({ length: 30011 }, () => NOISE * dice.normal());

export class Stage {
  readonly width: number;
  readonly height: number;
  readonly #plate: Colour;
  readonly #dice: Dice;
  readonly #room: Uint8ClampedArray;
  #data: Uint8ClampedArray;

  constructor({ width = 320, height = 240, plate = COLOURS.grey, seed = 1 }: Setting = {}) {
    [this.width, this.height, this.#plate, this.#dice] = [width, height, plate, new Dice(seed)];
    this.#data = this.#room = new Uint8ClampedArray(4 * width * height).fill(255);
    this.#box({ x: width / 2, y: height / 2 }, width, height, [90, 84, 78]);
    for (let k = 0; k < CLUTTER; k++) {
      const [shade, tint] = [this.#dice.uniform(20, 240), this.#dice.scale(5, 90)];
      const level = (): number => shade + this.#dice.around(tint);
      const size = (): number => height * this.#dice.scale(0.006, 0.15);
      const centre = { x: this.#dice.uniform(0, width), y: this.#dice.uniform(0, height) };
      this.#box(centre, size(), size(), [level(), level(), level()]);
    }
  }

  /** The plate is a square in the middle, 0.84 of the picture's height across. */
  render(things: readonly Thing[], { light = [1, 1, 1], rock = { x: 0, y: 0 } }: Shot = {}): Picture {
    const { width, height } = this;
    const data = (this.#data = this.#room.slice());
    const centre = { x: width / 2 + rock.x, y: height / 2 + rock.y };
    this.#box(centre, 0.42 * height, 0.42 * height, this.#plate);
    this.#box(centre, 0.05 * height, 0.5, [60, 60, 70]);
    this.#box(centre, 0.5, 0.05 * height, [60, 60, 70]);
    for (const thing of things) this.#draw(thing);
    let next = Math.floor(this.#dice.uniform(0, noise.length));
    for (let y = 0, at = 0; y < height; y++)
      for (let x = 0; x < width; x++, at += 4) {
        const falloff = 1 - (0.2 * x) / width - (0.1 * y) / height;
        for (let channel = 0; channel < 3; channel++) {
          if (++next >= noise.length) next = 0;
          data[at + channel] = data[at + channel] * falloff * light[channel] + noise[next];
        }
      }
    return { data, width, height };
  }

  #box(centre: Point, halfWidth: number, halfHeight: number, colour: Colour): void {
    this.#forPixels(centre, halfWidth + 1, halfHeight + 1, (x, y, at) => {
      const cover = within(Math.min(halfWidth - Math.abs(x), halfHeight - Math.abs(y)) + 0.5, 0, 1);
      for (let channel = 0; channel < 3; channel++)
        this.#data[at + channel] += cover * (colour[channel] - this.#data[at + channel]);
    });
  }

  #draw(thing: Thing): void {
    const { radius, smear = { x: 0, y: 0 } } = thing;
    const moments = Math.min(12, 1 + Math.ceil(Math.hypot(smear.x, smear.y)));
    const reach = 1.6 * radius + 2;
    this.#forPixels(thing, reach + Math.abs(smear.x) / 2, reach + Math.abs(smear.y) / 2, (x, y, at) => {
      const behind = [this.#data[at], this.#data[at + 1], this.#data[at + 2]];
      const sum = [0, 0, 0];
      for (let k = 0; k < moments; k++) {
        const time = (k + 0.5) / moments - 0.5;
        const [u, v] = [(x - time * smear.x) / radius, (y - time * smear.y) / radius];
        const cover = within(radius * (1 - Math.sqrt(u * u + v * v)) + 0.5, 0, 1);
        const shadow = thing.flat
          ? 0
          : 0.3 * within(3 * (1.1 - Math.sqrt((u - 0.3) ** 2 + (v - 0.35) ** 2)), 0, 1);
        for (let channel = 0; channel < 3; channel++) {
          const own = cover > 0 ? Math.min(255, this.#surface(thing, u, v, channel)) : 0;
          sum[channel] += (cover * own + (1 - cover) * (1 - shadow) * behind[channel]) / moments;
        }
      }
      this.#data.set(sum, at);
    });
  }

  /** One channel of a thing's colour at a place on it, in radii from its centre. */
  #surface({ colour, flat }: Thing, u: number, v: number, channel: number): number {
    if (flat && colour !== "steel") return colour[channel];
    const w = Math.sqrt(Math.max(0, 1 - u * u - v * v));
    const glint = 200 * Math.max(0, u * HALFWAY[0] + v * HALFWAY[1] + w * HALFWAY[2]) ** 60;
    if (colour !== "steel")
      return colour[channel] * (0.6 + 0.4 * Math.max(0, u * LAMP[0] + v * LAMP[1] + w * LAMP[2])) + glint / 2;
    // Steel mirrors the room in its middle, and the plate near its outline.
    const room = 70 + 35 * Math.sin(5 * u + 1) * Math.cos(4 * v);
    return room + within(4 * (0.65 - w), 0, 1) * (0.55 * this.#plate[channel] - room) + glint;
  }

  /** `visit` gets each pixel's place from the centre, and its index. */
  #forPixels(
    centre: Point,
    across: number,
    down: number,
    visit: (x: number, y: number, at: number) => void,
  ): void {
    const [right, bottom] = [
      Math.min(this.width - 1, centre.x + across),
      Math.min(this.height - 1, centre.y + down),
    ];
    for (let y = Math.max(0, Math.ceil(centre.y - down)); y <= bottom; y++)
      for (let x = Math.max(0, Math.ceil(centre.x - across)); x <= right; x++)
        visit(x - centre.x, y - centre.y, 4 * (y * this.width + x));
  }
}

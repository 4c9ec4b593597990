// Finds a ball of a taught colour in a picture.
import type { Point } from "../../../../shared/corner-map.js";

/** RGBA, row by row. */
export interface Picture {
  data: Uint8ClampedArray;
  width: number;
  height: number;
}

export type Colour = readonly [red: number, green: number, blue: number];

export interface Blob {
  centre: Point;
  /** In pixels. */
  area: number;
  /** 1 for a disc, and less for anything else. A ball that is blurred to twice its length has 0.8. */
  roundness: number;
}

/** Added to a pixel's brightness, so that the noise in dark ones does not pass for a tint. */
const FLOOR = 90;
/** At a tolerance of 1, a tint may differ by this much, and by this share of the ball's own. */
const TINT = { least: 0.04, share: 0.3 };
/** A vivid ball may be darker or lighter by this factor. A grey one has only its brightness to go by. */
const SHADING = { grey: 1.3, vivid: 2.6, vividFrom: 0.25 };
const LEAST_AREA = 6;
const LEAST_ROUNDNESS = 0.7;
/** A ball's area stays within this factor of what it was when it was taught. */
const GROWTH = 4;

/** The mean colour around a pixel. */
export function colourAt({ data, width, height }: Picture, [column, row]: Point): Colour {
  const sums = [0, 0, 0];
  const inside = (place: number, size: number): number => Math.max(0, Math.min(size - 1, Math.floor(place)));
  for (let i = 0; i < 9; i++) {
    const at =
      4 * (inside(row + Math.floor(i / 3) - 1, height) * width + inside(column + (i % 3) - 1, width));
    for (let channel = 0; channel < 3; channel++) sums[channel] += data[at + channel] / 9;
  }
  return [sums[0], sums[1], sums[2]];
}

/** 1 for each pixel that has the ball's colour, in light or in shade. */
export function maskOf({ data }: Picture, [red, green, blue]: Colour, tolerance: number): Uint8Array {
  const level = red + green + blue + FLOOR;
  const [warm, cool] = [(red - green) / level, (blue - green) / level];
  const tint = Math.hypot(warm, cool);
  const reach = (tolerance * (TINT.least + TINT.share * tint)) ** 2;
  const vividness = Math.min(1, tint / SHADING.vividFrom);
  const shading = (SHADING.grey + vividness * (SHADING.vivid - SHADING.grey)) ** tolerance;
  const mask = new Uint8Array(data.length / 4);
  for (let i = 0, at = 0; i < mask.length; i++, at += 4) {
    const own = data[at] + data[at + 1] + data[at + 2] + FLOOR;
    if (own > level * shading || own * shading < level) continue;
    const miss =
      ((data[at] - data[at + 1]) / own - warm) ** 2 + ((data[at + 2] - data[at + 1]) / own - cool) ** 2;
    if (miss < reach) mask[i] = 1;
  }
  return mask;
}

/** The mask's patches that could be a ball. */
export function blobsOf(mask: Uint8Array, width: number): Blob[] {
  const left = mask.slice();
  const blobs: Blob[] = [];
  for (let seed = left.indexOf(1); seed >= 0; seed = left.indexOf(1, seed)) {
    const patch = [seed];
    const take = (at: number): void => {
      if (left[at] !== 1) return;
      left[at] = 0;
      patch.push(at);
    };
    left[seed] = 0;
    let [columns, rows, squares] = [0, 0, 0];
    for (const at of patch) {
      const column = at % width;
      const row = (at - column) / width;
      columns += column;
      rows += row;
      squares += column ** 2 + row ** 2;
      if (column > 0) take(at - 1);
      if (column < width - 1) take(at + 1);
      take(at - width);
      take(at + width);
    }
    const area = patch.length;
    const centre: Point = [columns / area, rows / area];
    // A pixel is a square, with a spread of its own.
    const spread = squares / area - centre[0] ** 2 - centre[1] ** 2 + 1 / 6;
    const roundness = area / (2 * Math.PI * spread);
    if (area >= LEAST_AREA && roundness >= LEAST_ROUNDNESS) blobs.push({ centre, area, roundness });
  }
  return blobs;
}

/** The blob that a click was on. */
export function blobAt(blobs: readonly Blob[], [column, row]: Point): Blob | undefined {
  return blobs.find(
    ({ centre, area }) => Math.hypot(centre[0] - column, centre[1] - row) < Math.sqrt(area) + 1,
  );
}

/** The blob that is most like the taught ball in size, if any is. */
export function findBall(blobs: readonly Blob[], area: number): Blob | undefined {
  const oddness = (blob: Blob): number => Math.abs(Math.log(blob.area / area));
  return blobs
    .filter((blob) => oddness(blob) < Math.log(GROWTH))
    .sort((a, b) => oddness(a) - oddness(b))
    .at(0);
}

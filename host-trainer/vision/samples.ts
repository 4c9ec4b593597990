import { type Circle, type Picture, readColour } from "./picture.js";

/** Red, green and blue, for each of some points. */
export type Samples = Float32Array;
/** What red, green and blue are each multiplied by when the light changes. */
export type Gain = readonly [number, number, number];

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** The x and y of points that cover a ring evenly, in radii. */
function spiral(points: number, from: number, to: number): Float32Array {
  const places = new Float32Array(2 * points);
  for (let k = 0; k < points; k++) {
    const out = Math.sqrt(from ** 2 + ((to ** 2 - from ** 2) * (k + 0.5)) / points);
    places.set([out * Math.cos(k * GOLDEN_ANGLE), out * Math.sin(k * GOLDEN_ANGLE)], 2 * k);
  }
  return places;
}

/** The ball, short of its blurred outline. */
export const INSIDE = spiral(96, 0, 0.85);
/** What lies just outside it. */
export const BORDER = spiral(48, 1.2, 1.6);
/** What it rolls on. */
export const SURROUND = spiral(160, 1.25, 2.6);

export function samplesOf(picture: Picture, { x, y, radius }: Circle, places: Float32Array): Samples {
  const samples = new Float32Array(1.5 * places.length);
  for (let k = 0; 2 * k < places.length; k++)
    readColour(picture, x + radius * places[2 * k], y + radius * places[2 * k + 1], samples, 3 * k);
  return samples;
}

export function relit(samples: Samples, gain: Gain): Samples {
  return samples.map((level, at) => Math.min(255, level * gain[at % 3]));
}

export function median(values: Float32Array): number {
  return values.slice().sort()[values.length >> 1];
}

/** Moves each of `values` a share of the way to its `target`. */
export function blend(values: Float32Array, target: Float32Array, share: number): void {
  for (let at = 0; at < values.length; at++) values[at] += share * (target[at] - values[at]);
}

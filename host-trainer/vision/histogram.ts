// Colours are counted by tint, which a shadow hardly changes, and coarsely by brightness.
import { within } from "./picture.js";
import type { Samples } from "./samples.js";

/** The share of some colours that falls in each bin. */
export type Histogram = Float32Array;

const [TINTS, SHADES] = [16, 8];
export const BINS = TINTS * TINTS * SHADES;
/** Added to a colour's sum, so that the noise in a dark pixel does not pass for a tint. */
const DARK = 60;
/** Each count is shared with the bins next to it, along brightness and along both tints. */
const SMOOTHING = [
  { stride: 1, size: SHADES, share: 0.3 },
  { stride: SHADES, size: TINTS, share: 0.2 },
  { stride: SHADES * TINTS, size: TINTS, share: 0.2 },
];

export function brightness(red: number, green: number, blue: number): number {
  return red + green + blue + DARK;
}

export function redness(red: number, green: number, blue: number): number {
  return (red - green) / brightness(red, green, blue);
}

export function blueness(red: number, green: number, blue: number): number {
  return (blue - (red + green) / 2) / brightness(red, green, blue);
}

/** The bins are finest around grey, where a white or a steel ball has to be told from its plate. */
function tintBin(tint: number): number {
  return within(Math.floor(8.5 + 5.2 * Math.sign(tint) * Math.log1p(7 * Math.abs(tint))), 0, TINTS - 1);
}

/** The bin of each colour of 6 bits a channel, plus 1. It fills as colours are met, so that loading costs nothing. */
const knownBins = new Uint16Array(1 << 18);

function workOutBin(colour: number): number {
  const [red, green, blue] = [colour >> 12, (colour >> 6) & 63, colour & 63].map((level) => 4 * level + 2);
  const shade = Math.floor(SHADES * ((red + green + blue) / 765) ** 0.8);
  const tint = tintBin(redness(red, green, blue)) * TINTS + tintBin(blueness(red, green, blue));
  return (knownBins[colour] = tint * SHADES + shade + 1);
}

export function binOf(red: number, green: number, blue: number): number {
  const colour = ((red >> 2) << 12) | ((green >> 2) << 6) | (blue >> 2);
  return (knownBins[colour] || workOutBin(colour)) - 1;
}

/** A factor on the light, and how much the colours count under it. */
type Light = readonly [gain: number, weight: number];

export function histogramOf(samples: Samples, lights: readonly Light[] = [[1, 1]]): Histogram {
  const counts = new Float32Array(BINS);
  for (const [gain, weight] of lights) {
    const lit = (at: number): number => Math.min(255, gain * samples[at]);
    for (let at = 0; at < samples.length; at += 3) counts[binOf(lit(at), lit(at + 1), lit(at + 2))] += weight;
  }
  for (const { stride, size, share } of SMOOTHING) {
    const before = counts.slice();
    for (let bin = 0; bin < BINS; bin++) {
      if (before[bin] === 0) continue;
      const place = Math.floor(bin / stride) % size;
      if (place > 0) counts[bin - stride] += share * before[bin];
      if (place < size - 1) counts[bin + stride] += share * before[bin];
    }
  }
  let total = 1e-9;
  for (let bin = 0; bin < BINS; bin++) total += counts[bin];
  for (let bin = 0; bin < BINS; bin++) counts[bin] /= total;
  return counts;
}

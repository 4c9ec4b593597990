import { blueness, brightness, redness } from "./histogram.js";
import { within } from "./picture.js";
import { blend, median, type Samples } from "./samples.js";

/** What a round thing looks like as a whole. */
export interface Appearance {
  /** The median tint. */
  redness: number;
  blueness: number;
  /** The logarithm of the median brightness. */
  level: number;
  /** Each sample's level, less the median. A steel ball keeps this pattern as it rolls. */
  shading: Float32Array;
}

/** The shading is cut off here, so that a glint does not outweigh the rest. */
const MOST_SHADING = 0.6;
/** A change of tint that noise and compression can make. */
export const TINT_NOISE = 0.05;

export function appearanceOf(samples: Samples): Appearance {
  const count = samples.length / 3;
  const [reds, blues, levels] = [new Float32Array(count), new Float32Array(count), new Float32Array(count)];
  for (let k = 0, at = 0; k < count; k++, at += 3) {
    reds[k] = redness(samples[at], samples[at + 1], samples[at + 2]);
    blues[k] = blueness(samples[at], samples[at + 1], samples[at + 2]);
    levels[k] = Math.log(brightness(samples[at], samples[at + 1], samples[at + 2]));
  }
  const level = median(levels);
  const shading = levels.map((each) => within(each - level, -MOST_SHADING, MOST_SHADING));
  return { redness: median(reds), blueness: median(blues), level, shading };
}

/** 0 for white or steel, and about 0.3 for orange. */
export function saturation(appearance: Appearance): number {
  return Math.hypot(appearance.redness, appearance.blueness);
}

/**
 * 0 for the same look, and about 1 for another thing. A coloured ball is known by its hue, in any light.
 * A grey one has only its brightness and its shading, so those count for more the greyer it is.
 */
export function unlikeness(known: Appearance, seen: Appearance): number {
  const paler = Math.min(saturation(known), saturation(seen));
  const fading = saturation(known) - saturation(seen);
  const tintChange = Math.hypot(known.redness - seen.redness, known.blueness - seen.blueness);
  const hueChange = Math.sqrt(Math.max(0, tintChange ** 2 - fading ** 2));
  let [shadingChange, shading] = [0, 0];
  for (let k = 0; k < known.shading.length; k++) {
    shadingChange += Math.abs(known.shading[k] - seen.shading[k]);
    shading += Math.abs(known.shading[k]) + Math.abs(seen.shading[k]);
  }
  return Math.hypot(
    hueChange / (TINT_NOISE + 0.45 * paler),
    fading / (TINT_NOISE + 0.9 * paler),
    (known.level - seen.level) / (0.7 + 12 * paler),
    shadingChange / (shading + (0.05 + 2 * saturation(known)) * known.shading.length),
  );
}

/** Whether two tints point opposite ways, which no change of light brings about. */
export function isOpposite(a: Appearance, b: Appearance): boolean {
  return a.redness * b.redness + a.blueness * b.blueness < -(TINT_NOISE ** 2);
}

export function blendAppearance(appearance: Appearance, target: Appearance, share: number): void {
  blend(appearance.shading, target.shading, share);
  for (const key of ["redness", "blueness", "level"] as const)
    appearance[key] += share * (target[key] - appearance[key]);
}

import { DEGREE } from "../angles.js";

export type Dimension = "time" | "length" | "speed" | "angle" | "turn rate" | "current";

export interface Unit {
  dimension: Dimension;
  /** To s, m, m/s, rad, rad/s or A. */
  scale: number;
}

const SPELLINGS: readonly (readonly [RegExp, Dimension, number])[] = [
  [/^(s|secs?|seconds?)$/, "time", 1],
  [/^(ms|msecs?|millis|milliseconds?)$/, "time", 1e-3],
  [/^([uµμ]s|usecs?|micros|microseconds?)$/, "time", 1e-6],
  [/^(ns|nanoseconds?)$/, "time", 1e-9],
  [/^(m|met(re|er)s?)$/, "length", 1],
  [/^(cm|centimet(re|er)s?)$/, "length", 1e-2],
  [/^(mm|millimet(re|er)s?)$/, "length", 1e-3],
  [/^(in|inch|inches)$/, "length", 0.0254],
  [/^(rad|radians?)$/, "angle", 1],
  [/^mrad$/, "angle", 1e-3],
  [/^(deg|degrees?|°)$/, "angle", DEGREE],
  [/^(a|amps?)$/, "current", 1],
  [/^ma$/, "current", 1e-3],
];

/** The rate of change of each dimension that has one. */
export const PER_SECOND: Partial<Record<Dimension, Dimension>> = { length: "speed", angle: "turn rate" };

/** The unit that `text` spells, such as `mm`, `°` or `deg/s`. */
export function parseUnit(text: string): Unit | undefined {
  const [, base, perSecond] = /^(.*?)(\/s|\/sec|_s|ps)?$/s.exec(text.toLowerCase().replace(/\s/g, "")) ?? [];
  const [whole, rate] = [text.toLowerCase().trim(), base].map((spelling) =>
    SPELLINGS.find(([pattern]) => pattern.test(spelling)),
  );
  if (whole) return { dimension: whole[1], scale: whole[2] };
  const dimension = rate && perSecond ? PER_SECOND[rate[1]] : undefined;
  return rate && dimension && { dimension, scale: rate[2] };
}

/** Whether `text` is a unit of what a sensor or a driver puts out, whose size in metres or radians only its owner knows. */
export function isRawUnit(text: string): boolean {
  return /^(m?v|volts?|px|pix|pixels?|counts?|cnt|ticks?|steps?|adc|lsb|raw|pwm|%|percent)$/i.test(
    text.trim(),
  );
}

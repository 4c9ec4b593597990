// Linkages with the lengths of public builds, or in their style. `scaled` fits one to another plate.
import { DEGREE } from "../../host-trainer/angles.js";
import type { Drawing } from "./geometry.js";

/** A drawing, with the width of its plate in m and the swing that its builder would like, in rad from the middle. */
export interface Design extends Drawing {
  width: number;
  swing: number;
}

const PLAIN = { inward: false, feed: 0, middle: 0, shaftSpread: 0, anchorSpread: 0 };
const SLIDES = {
  ...PLAIN,
  kind: "3-RPS",
  crank: 0,
  rod: 0.13,
  shaftRadius: 0.1,
  anchorRadius: 0.08,
} as const;

export const DESIGNS = {
  /** The links and the joints of microsoft/moabian. With its knees outward it would soon flop through a dead point. */
  evenLinks: {
    ...PLAIN,
    kind: "3-RRS",
    inward: true,
    width: 0.225,
    crank: 0.055,
    rod: 0.055,
    shaftRadius: 0.0987,
    anchorRadius: 0.0987,
    middle: 47 * DEGREE,
    swing: 22 * DEGREE,
  },
  /** Those of I-M-Robotics-Lab/Ball-Balancing-Robot. */
  narrowBase: {
    ...PLAIN,
    kind: "3-RRS",
    width: 0.2,
    crank: 0.045,
    rod: 0.062,
    shaftRadius: 0.04,
    anchorRadius: 0.071,
    middle: 28 * DEGREE,
    swing: 28 * DEGREE,
  },
  /** Those that many builds with three steppers and a touch panel share. */
  longRods: {
    ...PLAIN,
    kind: "3-RRS",
    width: 0.17,
    crank: 0.0445,
    rod: 0.0932,
    shaftRadius: 0.0508,
    anchorRadius: 0.0794,
    middle: 10 * DEGREE,
    swing: 35 * DEGREE,
  },
  /** A rack on a servo's large pinion, and one on a stepper's small one. */
  servoSlides: { ...SLIDES, width: 0.25, feed: 0.024, swing: 50 * DEGREE },
  stepperSlides: { ...SLIDES, width: 0.25, feed: 0.009, swing: 135 * DEGREE },
  /** The horns, rods and joints of Achxron/stewart-ball-on-plate-lamoc. */
  stewart: {
    ...PLAIN,
    kind: "Stewart",
    width: 0.31,
    crank: 0.025,
    rod: 0.16,
    shaftRadius: 0.0578,
    shaftSpread: 0.04,
    anchorRadius: 0.0578,
    anchorSpread: 0.0075,
    swing: 40 * DEGREE,
  },
  twoCranks: {
    ...PLAIN,
    kind: "universal joint",
    width: 0.25,
    crank: 0.028,
    rod: 0.08,
    shaftRadius: 0.047,
    anchorRadius: 0.075,
    swing: 45 * DEGREE,
  },
} satisfies Record<string, Design>;

/** The lengths that stray together: a crank with its rod, and all that places a leg's two ends. */
const LENGTHS = [
  ["crank", "rod", "feed"],
  ["shaftRadius", "anchorRadius", "shaftSpread", "anchorSpread"],
] as const;

/** The design for a plate of another width. `stray` gives the legs a further factor, and their places another. */
export function scaled(design: Design, width: number, stray: () => number): Design {
  const result = { ...design, width };
  for (const lengths of LENGTHS) {
    const factor = (stray() * width) / design.width;
    for (const length of lengths) result[length] *= factor;
  }
  return result;
}

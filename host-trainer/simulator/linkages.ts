import type { Point } from "../../shared/corner-map.js";
import { type ArmMix, leastMixing } from "../../shared/mixing.js";
import { BALL_GAIN } from "../../shared/numbers.js";
import { armsOf, hasSteppers, hasSwitches } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import { DEGREE } from "../angles.js";
import { SERVO_TURN } from "./arms.js";
import type { Linkage, Pair, RigModel } from "./model.js";

/** For each mechanism: which way each arm rolls the ball, in degrees, how strongly, and how far it shifts the plate in m. */
const LAYOUTS = {
  "two-axis": { directions: [0, 90], tilt: 0.35, shift: 0 },
  "three-arm": { directions: [270, 30, 150], tilt: 0.26, shift: 0.002 },
  stewart: { directions: [255, 285, 15, 45, 135, 165], tilt: 0.11, shift: 0.008 },
};
/** No two arms are alike: their strengths, and their offsets in degrees. */
const STRENGTHS = [1, 0.9, 1.08, 0.96, 1.05, 0.93];
const OFFSETS = [2, -1.5, 0.5, -2.5, 1, 3];

const toward = (degrees: number, length: number): Pair => [
  length * Math.cos(degrees * DEGREE),
  length * Math.sin(degrees * DEGREE),
];

/** A plausible linkage of the kind that the settings name. A Stewart platform's servos stand in mirrored pairs. */
export function typicalLinkage(settings: Settings): Linkage {
  const { directions, tilt, shift } = LAYOUTS[settings["mechanism.kind"]];
  const steppers = hasSteppers(settings);
  const paired = directions.length === 6;
  return {
    arms: directions.map((direction, i) => ({
      tilt: toward(direction, tilt * STRENGTHS[i]),
      shift: toward(direction + (paired ? (i % 2 ? 70 : -70) : 0), shift),
      reversed: paired && i % 2 === 1,
      offset: OFFSETS[i] * DEGREE,
    })),
    backlash: (steppers ? 0.2 : 0.5) * DEGREE,
    lag: 0.04,
    topSpeed: 7,
    deadband: 0.3 * DEGREE,
    sinking: steppers ? 2 : 0,
  };
}

/** From the ball's move to the step that knows of it, in s. */
export function sensorLag({ panel, optics, settings }: RigModel): number {
  return settings["loop.stepMs"] / 2000 + (panel ? 0.02 : optics.delay + 1 / optics.framesPerSecond);
}

/** The mixing that suits a linkage near the middle of its travel. */
export function trueMixing({ settings, mechanics }: RigModel, linkage: Linkage): ArmMix[] {
  const scale = mechanics.ballGain / BALL_GAIN;
  const lean = [mechanics.lean[0] * scale, mechanics.lean[1] * scale];
  const effects = armsOf(settings).map((number, i): Point => {
    const { tilt, reversed, offset } = linkage.arms[i];
    const [low, high] = [settings[`servos.minPulse${number}`], settings[`servos.maxPulse${number}`]];
    const turn = (reversed ? -SERVO_TURN : SERVO_TURN) * 1e-6;
    const [reach, middle] = hasSteppers(settings)
      ? [(settings["steppers.travel"] * DEGREE) / 2, hasSwitches(settings) ? 0 : offset]
      : [(turn * (high - low)) / 2, offset];
    for (const axis of [0, 1]) lean[axis] += scale * tilt[axis] * middle;
    return [scale * tilt[0] * reach, scale * tilt[1] * reach];
  });
  return leastMixing(effects, [lean[0], lean[1]]);
}

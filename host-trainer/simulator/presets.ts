import { BALL_GAIN } from "../../shared/numbers.js";
import { isGimbal, sensorKind } from "../../shared/parts.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import { type PresetName, presetSettings } from "../files/rig-presets.js";
import { typicalLinkage } from "./linkages.js";
import type { PanelModel, RigModel, Wiring } from "./model.js";

const Q = [800, 0, 400, 0];
const STRAIGHT: Wiring = {
  motorsCrossed: false,
  encodersCrossed: false,
  motorReversed: [false, false],
  encoderReversed: [false, false],
};

const GIMBALS: Readonly<Record<"lab" | "servo", RigModel>> = {
  // The paper's 1 m plate. Its coefficients and R are calibrated to the paper's gains; see README.md here.
  lab: {
    settings: presetSettings("lab"),
    mechanics: {
      ballGain: BALL_GAIN,
      motorGain: 0.177,
      damping: 2.3,
      topHeavy: 3.96,
      ballWeight: -0.074,
      imbalance: [2.2, -0.1],
      motorFriction: 0.4,
      rollingFriction: 0.008,
      coupling: 0.02,
      stop: 0.28,
      lean: [0.01, -0.006],
    },
    optics: {
      framesPerSecond: 59.3,
      delay: 0.015,
      noise: 0.0004,
      dropRate: 0.01,
      rotation: 0.02,
      keystone: 0.03,
    },
    wiring: STRAIGHT,
    cost: { Q, R: 0.027 },
  },
  // A 30 cm plate on two hobby servos, seen by a slow camera.
  servo: {
    settings: presetSettings("servo"),
    mechanics: {
      ballGain: BALL_GAIN,
      motorGain: 500,
      damping: 38,
      topHeavy: -500,
      ballWeight: -2,
      imbalance: [0, 0],
      motorFriction: 0.001,
      rollingFriction: 0.008,
      coupling: 0.03,
      stop: 0.35,
      lean: [0.015, -0.01],
    },
    optics: {
      framesPerSecond: 30.2,
      delay: 0.05,
      noise: 0.0003,
      dropRate: 0.01,
      rotation: -0.03,
      keystone: 0.04,
    },
    wiring: STRAIGHT,
    cost: { Q, R: 10 },
  },
};

/** A steel ball that is light for its panel. */
const PANEL: PanelModel = {
  sheets: [700, 400],
  contact: 2500,
  noise: 0.0004,
  dropouts: 1,
  dropoutTime: 0.02,
  spikeRate: 0.01,
  reversed: [false, false],
};

export const PRESETS: Readonly<Record<PresetName, RigModel>> = {
  ...GIMBALS,
  touch: modelFor(presetSettings("touch")),
  "three-arm": modelFor(presetSettings("three-arm")),
  stepper: modelFor(presetSettings("stepper")),
  stewart: modelFor(presetSettings("stewart")),
};

/**
 * The same rig with crossed axes or arms out of order, a reversed motor, and a camera turned by about a quarter or a
 * panel with two wires swapped.
 */
export function miswired(model: RigModel): RigModel {
  const { linkage, panel } = model;
  const arms = linkage?.arms.map((arm, i) => ({ ...arm, reversed: arm.reversed !== (i === 1) })).reverse();
  return {
    ...model,
    ...(linkage && arms && { linkage: { ...linkage, arms } }),
    ...(panel && { panel: { ...panel, reversed: [true, false] } }),
    optics: { ...model.optics, rotation: 1.7 },
    wiring: { ...STRAIGHT, motorsCrossed: true, encodersCrossed: true, motorReversed: [false, true] },
  };
}

/** The preset with this kind of motor, rebuilt with the devices, pins and size that the settings name. */
export function modelFor(settings: Settings): RigModel {
  const preset: RigModel = {
    ...GIMBALS[isServoRig(settings) ? "servo" : "lab"],
    ...(!isGimbal(settings) && { linkage: typicalLinkage(settings) }),
    ...(sensorKind(settings) === "touch" && { panel: PANEL }),
  };
  if (isServoRig(settings)) return { ...preset, settings };
  // The motor is sized so that the stated limit gives the preset's torque.
  const scale = settings["limits.current"] / preset.settings["limits.current"];
  const { motorGain, imbalance, motorFriction } = preset.mechanics;
  return {
    ...preset,
    settings,
    mechanics: {
      ...preset.mechanics,
      motorGain: motorGain / scale,
      imbalance: [imbalance[0] * scale, imbalance[1] * scale],
      motorFriction: motorFriction * scale,
    },
    cost: { Q, R: preset.cost.R / scale ** 2 },
  };
}

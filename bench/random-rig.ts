import type { RigModel } from "../host-trainer/simulator/model.js";
import { PRESETS } from "../host-trainer/simulator/presets.js";
import { Dice } from "./dice.js";

const STEPS_MS = [10, 20, 25, 30, 40, 50, 60, 80, 100];
const FRAME_RATES = [30.2, 50.1, 59.3, 90.4];
const MAX_DELAY = 0.3;
const SERVO_SHARE = 0.4;

function currentDriven(dice: Dice): RigModel {
  const { settings, mechanics, cost } = PRESETS.lab;
  const limit = dice.scale(1.5, 30);
  return {
    ...PRESETS.lab,
    settings: {
      ...settings,
      "plate.width": dice.scale(0.4, 1.2),
      "motors.fullScale": limit,
      "limits.current": limit,
      "encoders.countsPerTurn": dice.pick([16384, 32768, 65536]),
    },
    mechanics: {
      ...mechanics,
      motorGain: dice.scale(3, 15) / limit,
      damping: dice.scale(1, 8),
      topHeavy: dice.uniform(-3, 5),
      ballWeight: dice.around(0.3),
      imbalance: [dice.around(0.12 * limit), dice.around(0.12 * limit)],
      motorFriction: dice.uniform(0, 0.04 * limit),
    },
    cost: { ...cost, R: cost.R * (settings["limits.current"] / limit) ** 2 },
  };
}

function servoDriven(dice: Dice): RigModel {
  const { settings, mechanics } = PRESETS.servo;
  const frequency = dice.scale(12, 40);
  return {
    ...PRESETS.servo,
    settings: { ...settings, "plate.width": dice.scale(0.25, 0.6) },
    mechanics: {
      ...mechanics,
      motorGain: frequency ** 2,
      damping: 2 * frequency * dice.uniform(0.6, 1.2),
      topHeavy: -(frequency ** 2),
      ballWeight: dice.around(0.004 * frequency ** 2),
    },
  };
}

/** A rig of any size, strength, step, camera and wiring. */
export function randomRig(seed: number): RigModel {
  const dice = new Dice(seed);
  const rig = dice.uniform() < SERVO_SHARE ? servoDriven(dice) : currentDriven(dice);
  const width = rig.settings["plate.width"];
  return {
    ...rig,
    settings: {
      ...rig.settings,
      "plate.depth": width * dice.uniform(0.8, 1),
      "loop.stepMs": dice.pick(STEPS_MS),
    },
    mechanics: {
      ...rig.mechanics,
      ballGain: dice.uniform(5.5, 7),
      rollingFriction: dice.uniform(0, 0.02),
      coupling: dice.around(0.05),
      lean: [dice.around(0.015), dice.around(0.015)],
    },
    optics: {
      ...rig.optics,
      framesPerSecond: dice.pick(FRAME_RATES),
      delay: MAX_DELAY * dice.uniform() ** 2,
      noise: width * dice.scale(2e-4, 1.5e-3),
      dropRate: dice.uniform(0, 0.03),
      rotation: dice.around(Math.PI),
    },
    wiring: dice.wiring(),
  };
}

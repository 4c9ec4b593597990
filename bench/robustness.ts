// Records, trains and runs many random simulated rigs: `node --import ./scripts/from-source.js bench/random-rigs.ts`.
// Two optional arguments give the first and the last seed.
import { Random } from "../shared/random.js";
import { BallplateError } from "../host-trainer/errors.js";
import { train } from "../host-trainer/learning/train.js";
import { parseLog } from "../host-trainer/logs/parse.js";
import { scoreRun } from "../host-trainer/run.js";
import { recordOnSimulator, simulate } from "../host-trainer/simulator/experiments.js";
import type { RigModel } from "../host-trainer/simulator/model.js";
import { PRESETS } from "../host-trainer/simulator/presets.js";

const STEPS_MS = [10, 20, 25, 30, 40, 50, 60, 80, 100];
const FRAME_RATES = [30.2, 50.1, 59.3, 90.4];
const MAX_DELAY = 0.3;
const SERVO_SHARE = 0.4;
const TRIAL_PATHS = ["step", "composite", "rectangle", "figure-eight"] as const;
const MIN_TRAINED_SHARE = 0.95;

class Dice extends Random {
  /** Even on a logarithmic scale. */
  scale(low: number, high: number): number {
    return low * (high / low) ** this.uniform();
  }

  around(size: number): number {
    return this.uniform(-size, size);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.uniform(0, items.length))];
  }
}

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

function randomRig(seed: number): RigModel {
  const dice = new Dice(seed);
  const rig = dice.uniform() < SERVO_SHARE ? servoDriven(dice) : currentDriven(dice);
  const width = rig.settings["plate.width"];
  const reversed = (): [boolean, boolean] => [dice.uniform() < 0.5, dice.uniform() < 0.5];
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
    wiring: { ...rig.wiring, motorReversed: reversed(), encoderReversed: reversed() },
  };
}

interface Outcome {
  /** Why there are no gains. */
  refusal?: string;
  /** How accepted gains failed. */
  failure?: string;
  /** The worst path's RMS error, in plate widths. */
  error?: number;
}

async function tryRig(rig: RigModel, seed: number): Promise<Outcome> {
  try {
    const { gains } = train(parseLog(await recordOnSimulator(rig, { seed })), rig.cost);
    const runs = TRIAL_PATHS.map((path) => simulate(gains, rig, { path, seed }));
    const failed = runs.findIndex(({ failure }) => failure !== undefined);
    if (failed >= 0) return { failure: `${TRIAL_PATHS[failed]}: ${String(runs[failed].failure)}` };
    return { error: Math.max(...runs.map((run) => scoreRun(run).rmsError)) / rig.settings["plate.width"] };
  } catch (error) {
    if (error instanceof BallplateError) return { refusal: error.message };
    throw error;
  }
}

function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

function describe({ settings, optics }: RigModel, { refusal, failure, error = NaN }: Outcome): string {
  const rig = `${settings["motors.kind"]}, ${settings["loop.stepMs"]} ms step, ${Math.round(1000 * optics.delay)} ms delay`;
  if (refusal) return `${rig}: refused. ${refusal}`;
  return failure ? `${rig}: FAILED on ${failure}` : `${rig}: error ${percent(error)} of the width`;
}

const [first = 1, last = 200] = process.argv.slice(2).map(Number);
const outcomes: Outcome[] = [];
for (let seed = first; seed <= last; seed++) {
  const rig = randomRig(seed);
  const outcome = await tryRig(rig, seed);
  outcomes.push(outcome);
  console.error(`${seed}: ${describe(rig, outcome)}`);
}
const trained = outcomes.filter(({ refusal }) => refusal === undefined).length;
const failed = outcomes.filter(({ failure }) => failure !== undefined).length;
const errors = outcomes.flatMap(({ error }) => error ?? []).sort((a, b) => a - b);
console.log(
  `${trained} of ${outcomes.length} rigs trained; accepted gains lost the ball or tripped on ${failed}.`,
);
console.log(
  `RMS error on a rig's worst path: median ${percent(errors[errors.length >> 1])} of the plate's width, ` +
    `worst ${percent(Math.max(...errors))}.`,
);
if (failed > 0 || trained < MIN_TRAINED_SHARE * outcomes.length) process.exitCode = 1;

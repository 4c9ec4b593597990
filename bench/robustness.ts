// Sets up, records, trains and runs many random simulated rigs: `npm run bench:rigs [-- FIRST_SEED LAST_SEED]`.
import { BallplateError } from "../host-trainer/errors.js";
import { train } from "../host-trainer/learning/train.js";
import { RigLink } from "../host-trainer/link/rig-link.js";
import { parseLog } from "../host-trainer/logs/parse.js";
import { recordLog } from "../host-trainer/procedures/record.js";
import { setUp } from "../host-trainer/procedures/setup/setup.js";
import { scoreRun } from "../host-trainer/run.js";
import { simulate } from "../host-trainer/simulator/experiments.js";
import { FakePreferences } from "../host-trainer/simulator/fake-preferences.js";
import { SimulatedRig } from "../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../host-trainer/simulator/transport.js";
import type { RigModel } from "../host-trainer/simulator/model.js";
import { randomRig } from "./random-rig.js";

const TRIAL_PATHS = ["step", "composite", "rectangle", "figure-eight"] as const;
const MIN_TRAINED_SHARE = 0.95;

interface Outcome {
  /** Why there are no gains. */
  refusal?: string;
  /** How accepted gains failed. */
  failure?: string;
  /** The worst path's RMS error, in plate widths. */
  error?: number;
}

/** What a builder does with a freshly wired rig. */
async function setUpAndRecord(model: RigModel, seed: number): Promise<string> {
  const rig = new SimulatedRig(model, { seed, preferences: new FakePreferences() });
  const link = await RigLink.open(simulatedTransport(rig));
  await setUp(link, model.settings, {
    say: () => undefined,
    askCorner: () => Promise.resolve(rig.hardware.cornerOfBall()),
  });
  const { log, failure } = await recordLog(link, { seconds: 48 });
  if (failure) throw failure;
  return log.text();
}

async function tryRig(rig: RigModel, seed: number): Promise<Outcome> {
  try {
    const { gains } = train(parseLog(await setUpAndRecord(rig, seed)), rig.cost);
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

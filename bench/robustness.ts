// Sets up, records, trains and runs many random simulated rigs: `npm run bench:rigs [-- FIRST_SEED LAST_SEED]`.
import { BallplateError } from "../host-trainer/errors.js";
import { train } from "../host-trainer/learning/train.js";
import { RigLink } from "../host-trainer/link/rig-link.js";
import { parseLog } from "../host-trainer/logs/parse.js";
import { RECORDING_SECONDS, recordLog } from "../host-trainer/procedures/record.js";
import { setUp } from "../host-trainer/procedures/setup/setup.js";
import { scoreRun } from "../host-trainer/run.js";
import { simulate } from "../host-trainer/simulator/experiments.js";
import { FakePreferences } from "../host-trainer/simulator/fake-preferences.js";
import { SimulatedRig } from "../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../host-trainer/simulator/transport.js";
import type { RigModel } from "../host-trainer/simulator/model.js";
import { randomRig } from "./random-rig.js";
import { type Outcome, surveyRigs } from "./survey.js";

const TRIAL_PATHS = ["step", "composite", "rectangle", "figure-eight"] as const;

/** What a builder does with a freshly wired rig. */
async function setUpAndRecord(model: RigModel, seed: number): Promise<string> {
  const rig = new SimulatedRig(model, { seed, preferences: new FakePreferences() });
  const link = await RigLink.open(simulatedTransport(rig));
  await setUp(link, model.settings, {
    askCorner: () => Promise.resolve(rig.hardware.cornerOfBall()),
  });
  const { log, failure } = await recordLog(link, { seconds: RECORDING_SECONDS });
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

await surveyRigs(async (seed) => {
  const model = randomRig(seed);
  return { model, ...(await tryRig(model, seed)) };
});

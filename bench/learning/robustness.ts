// Sets up many random simulated rigs, and has each learn by itself: `npm run bench:learning-rigs [-- FIRST_SEED LAST_SEED]`.
import { BallplateError } from "../../host-trainer/errors.js";
import { RigLink } from "../../host-trainer/link/rig-link.js";
import { setUp } from "../../host-trainer/procedures/setup/setup.js";
import { followOnSimulator } from "../../host-trainer/simulator/experiments.js";
import { FakePreferences } from "../../host-trainer/simulator/fake-preferences.js";
import type { RigModel } from "../../host-trainer/simulator/model.js";
import { SimulatedRig } from "../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../host-trainer/simulator/transport.js";
import { randomRig } from "../random-rig.js";
import { type Outcome, surveyPaths, surveyRigs } from "../survey.js";
import { learnByButton } from "./by-button.js";

const MIN_LEARNED_SHARE = 0.9;

async function tryRig(model: RigModel, seed: number): Promise<Outcome> {
  const rig = new SimulatedRig(model, { seed, preferences: new FakePreferences() });
  await setUp(await RigLink.open(simulatedTransport(rig)), model.settings, {
    askCorner: () => Promise.resolve(rig.hardware.cornerOfBall()),
  });
  const { outcome, seconds } = learnByButton(rig);
  const { stored, latch } = rig.firmware.machine;
  const gains = stored.gains.value;
  if (!gains) return { refusal: outcome === "fault" ? `fault: ${latch.fault}` : outcome };
  return surveyPaths(model, seconds, (path, length) => followOnSimulator(rig, gains, path, length));
}

await surveyRigs(
  async (seed) => {
    const model = randomRig(seed);
    try {
      return { model, ...(await tryRig(model, seed)) };
    } catch (error) {
      if (error instanceof BallplateError) return { model, refusal: `In setup: ${error.message}` };
      throw error;
    }
  },
  { least: MIN_LEARNED_SHARE, timed: "From the button to tracking" },
);

// Takes many random contact rigs from wiring to tracking: `npm run bench:contact-rigs [-- FIRST_SEED LAST_SEED]`.
import { DEGREE } from "../../host-trainer/angles.js";
import { BallplateError } from "../../host-trainer/errors.js";
import { type Outcome, surveyPaths, surveyRigs } from "../survey.js";
import { BenchRig } from "./bench-rig.js";
import { randomContactRig } from "./rigs.js";

async function tryRig(bench: BenchRig): Promise<Outcome> {
  await bench.setUp();
  const { fresh } = await bench.learn(await bench.record());
  if (fresh.failure) return { refusal: `The trial failed. ${fresh.failure}` };
  const seconds = bench.rig.time / 1000;
  const { lean, model } = bench.spec;
  bench.world.leanDesk([lean[0] + DEGREE, lean[1] - DEGREE]);
  return surveyPaths(model, seconds, (path, length) => bench.follow(path, length));
}

await surveyRigs(async (seed) => {
  const bench = new BenchRig(randomContactRig(seed), { seed });
  const { model } = bench.spec;
  try {
    return { model, ...(await tryRig(bench)) };
  } catch (error) {
    if (error instanceof BallplateError) return { model, refusal: error.message };
    throw error;
  } finally {
    bench.close();
  }
});

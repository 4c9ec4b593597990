// Learning on the rig against `retrain`, on the presets and the contact rigs: `npm run bench:learning [-- RIG...]`.
// With SEED in the environment, both learn under other noise.
import { RigLink } from "../../host-trainer/link/rig-link.js";
import { parseLog } from "../../host-trainer/logs/parse.js";
import { keepingBall } from "../../host-trainer/procedures/ball-keeping.js";
import { RECORDING_SECONDS, recordLog } from "../../host-trainer/procedures/record.js";
import { relearn } from "../../host-trainer/procedures/relearn.js";
import { scoreRun } from "../../host-trainer/run.js";
import { followOnSimulator } from "../../host-trainer/simulator/experiments.js";
import type { RigModel } from "../../host-trainer/simulator/model.js";
import { PRESETS } from "../../host-trainer/simulator/presets.js";
import { SimulatedRig, storing } from "../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../host-trainer/simulator/true-settings.js";
import type { Gains } from "../../shared/gains.js";
import type { Settings } from "../../shared/settings.js";
import { chosen } from "../chosen.js";
import { BenchRig, TRACKED } from "../contact/bench-rig.js";
import { CONTACT_RIGS, type ContactRig } from "../contact/rigs.js";
import { printTable } from "../table.js";
import { learnByButton } from "./by-button.js";

const SEED = Number(process.env.SEED ?? 1);
/** The gains are scored under noise that neither learner has met. With backlash, single runs differ by a quarter. */
const SCORING_SEEDS = [1000, 2000, 3000, 4000].map((offset) => SEED + offset);
const MAX_RATIO = 1.3;

type Spec = RigModel | ContactRig;

async function settingsOf(spec: Spec): Promise<Settings> {
  if (!("model" in spec)) return trueSettings(spec);
  const bench = new BenchRig(spec, { seed: SEED });
  return bench.setUp().finally(() => bench.close());
}

/** Does some work on a rig that has just been switched on. */
async function onRig<Value>(
  spec: Spec,
  options: { seed: number; preferences: SimulatedRig["preferences"] },
  work: (rig: SimulatedRig) => Value | Promise<Value>,
): Promise<Value> {
  if (!("model" in spec)) return work(new SimulatedRig(spec, options));
  const bench = new BenchRig(spec, options);
  try {
    return await work(bench.rig);
  } finally {
    bench.close();
  }
}

async function retrain(rig: SimulatedRig, settings: Settings): Promise<Gains> {
  const link = await RigLink.open(simulatedTransport(rig));
  return keepingBall(link, settings, async () => {
    const { log, failure } = await recordLog(link, { seconds: RECORDING_SECONDS });
    if (failure) throw failure;
    return (await relearn(link, settings, parseLog(log.text()))).training.gains;
  });
}

/** The true RMS error on each path, in mm. */
async function errorsOf(spec: Spec, settings: Settings, gains: Gains | undefined): Promise<number[]> {
  if (!gains) return TRACKED.map(() => Infinity);
  const errors = TRACKED.map(() => 0);
  for (const seed of SCORING_SEEDS) {
    await onRig(spec, { seed, preferences: storing(settings, gains) }, (rig) =>
      TRACKED.forEach(([path, seconds], i) => {
        const run = followOnSimulator(rig, gains, path, seconds);
        errors[i] += run.failure ? Infinity : (1000 * scoreRun(run).rmsError) / SCORING_SEEDS.length;
      }),
    );
  }
  return errors;
}

const rows: string[][] = [];
for (const [name, spec] of chosen<Spec>({ ...PRESETS, ...CONTACT_RIGS }, process.argv.slice(2), "rig")) {
  const settings = await settingsOf(spec);
  const fresh = (): Parameters<typeof onRig>[1] => ({ seed: SEED, preferences: storing(settings) });
  const { outcome, seconds, gains } = await onRig(spec, fresh(), (rig) => ({
    ...learnByButton(rig),
    gains: rig.firmware.machine.stored.gains.value,
  }));
  const own = await errorsOf(spec, settings, gains);
  const hosts = await errorsOf(spec, settings, await onRig(spec, fresh(), (rig) => retrain(rig, settings)));
  const ratios = own.map((error, i) => error / hosts[i]);
  const worst = Math.max(...ratios);
  if (!(worst <= MAX_RATIO)) process.exitCode = 1;
  const cells = own.map((error, i) => `${error.toFixed(2)} / ${hosts[i].toFixed(2)}`);
  rows.push([name, outcome, `${seconds.toFixed(0)} s`, ...cells, worst.toFixed(2)]);
  console.error(`${name}: ${outcome}.`);
}
printTable(
  "True errors in mm, simulated: learned on the rig / by retrain",
  ["Rig", "Outcome", "To tracking", ...TRACKED.map(([path]) => path), "worst ratio"],
  rows,
);

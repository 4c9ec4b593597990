// True error against roughness for each feel: `npm run bench:feel [-- RIG...]`.
import { RigLink } from "../host-trainer/link/rig-link.js";
import { parseLog } from "../host-trainer/logs/parse.js";
import { RECORDING_SECONDS, recordLog } from "../host-trainer/procedures/record.js";
import { relearn } from "../host-trainer/procedures/relearn.js";
import { roughnessOf, scoreRun } from "../host-trainer/run.js";
import { followOnSimulator } from "../host-trainer/simulator/experiments.js";
import { PRESETS } from "../host-trainer/simulator/presets.js";
import { SimulatedRig } from "../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../host-trainer/simulator/transport.js";
import { FEELS } from "../shared/learning/feel.js";
import { PAPER_Q } from "../shared/learning/stiffness.js";
import { commandLimit } from "../shared/mixing.js";
import { chosen } from "./chosen.js";
import { BenchRig, TRACKED } from "./contact/bench-rig.js";
import { CONTACT_RIGS, type ContactRig } from "./contact/rigs.js";
import { printTable } from "./table.js";

async function inMujoco(spec: ContactRig): Promise<SimulatedRig> {
  const bench = new BenchRig(spec);
  await bench.setUp();
  return bench.rig;
}

/** Each is set up, and has no gains. */
const RIGS: Record<string, () => SimulatedRig | Promise<SimulatedRig>> = {
  servo: () => new SimulatedRig(PRESETS.servo),
  lab: () => new SimulatedRig(PRESETS.lab),
  hobby: () => inMujoco(CONTACT_RIGS.hobby),
  heavy: () => inMujoco(CONTACT_RIGS.heavy),
};

const rows: string[][] = [];
for (const [name, build] of chosen(RIGS, process.argv.slice(2), "rig")) {
  for (const feel of FEELS) {
    const rig = await build();
    const link = await RigLink.open(simulatedTransport(rig));
    const settings = await link.settings();
    const { log } = await recordLog(link, { seconds: RECORDING_SECONDS });
    const { training, feel: reached } = await relearn(link, settings, parseLog(log.text()), { feel });
    const took = Math.round(rig.time / 1000);
    const runs = TRACKED.map(([path, seconds]) => followOnSimulator(rig, training.gains, path, seconds));
    const roughness = Math.max(...runs.map(roughnessOf)) / commandLimit(settings);
    console.error(`${name}, ${feel}: ${took} s of the rig's time.`);
    rows.push([
      name,
      reached === feel ? feel : `${feel} (${String(reached)})`,
      (training.cost.Q[0] / PAPER_Q[0]).toString(),
      ...runs.map((run) => (run.failure ? "failed" : (1000 * scoreRun(run).rmsError).toFixed(2))),
      `${(100 * roughness).toFixed(1)}%`,
    ]);
  }
}
printTable(
  "True errors in mm, simulated",
  ["Rig", "Feel (reached)", "Stiffness", ...TRACKED.map(([path]) => path), "roughness"],
  rows,
);

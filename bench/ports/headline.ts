// Setup, retraining and a circle in real time on a fake of each port, against simulated time: `npm run bench:ports`.
import type { PresetName } from "../../host-trainer/files/rig-presets.js";
import { Rig } from "../../host-trainer/library/rig.js";
import { RigSession } from "../../host-trainer/link/rig-session.js";
import { withWorker } from "../../host-trainer/node/with-worker.js";
import { retrain } from "../../host-trainer/procedures/retrain.js";
import { FakePreferences } from "../../host-trainer/simulator/fake-preferences.js";
import { SimulatedRig } from "../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../host-trainer/simulator/transport.js";
import { printTable } from "../table.js";
import { BenchFolder, hostModel } from "./bench-folder.js";
import { PORT_KINDS, type PortKind } from "./bench-port.js";

const RIGS: readonly PresetName[] = ["servo", "three-arm"];
const SEEDS = [1, 2, 3];
const CIRCLES = 3;
const SECONDS = 16;
const MOST_RATIO = 1.25;

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

async function inSimulatedTime(preset: PresetName, seed: number): Promise<number> {
  const model = hostModel(preset);
  const simulated = new SimulatedRig(model, { seed, preferences: new FakePreferences() });
  const rig = new Rig(await RigSession.open(simulatedTransport(simulated)), {
    describe: () => ({ given: model.settings, name: preset }),
    retrain: (link, options) => withWorker((tasks) => retrain(link, { ...options, tasks })),
    close: () => Promise.resolve(),
  });
  await rig.setUp({ yes: true });
  await rig.retrain();
  // Each command on a port starts the firmware afresh.
  simulated.restart();
  return (await rig.measure({ path: "circle", seconds: SECONDS })).rmsError;
}

async function inRealTime(preset: PresetName, kind: PortKind): Promise<number> {
  const folder = await BenchFolder.open(kind, preset);
  try {
    await folder.succeed("setup", "--yes");
    await folder.succeed("retrain");
    const errors: number[] = [];
    while (errors.length < CIRCLES)
      errors.push(
        ((await folder.succeed("run", "circle", "--seconds", String(SECONDS))) as { rmsError: number })
          .rmsError,
      );
    return mean(errors);
  } finally {
    await folder.close();
  }
}

const rows: string[][] = [];
for (const preset of RIGS) {
  const errors: number[] = [];
  for (const seed of SEEDS) errors.push(await inSimulatedTime(preset, seed));
  const simulated = mean(errors);
  const real = await Promise.all(PORT_KINDS.map((kind) => inRealTime(preset, kind)));
  if (real.some((error) => error > MOST_RATIO * simulated)) process.exitCode = 1;
  rows.push([preset, ...[simulated, ...real].map((error) => (1000 * error).toFixed(2))]);
}
printTable(
  "The error on a circle, in mm as the sensor sees it",
  ["Preset", "Simulated time", ...PORT_KINDS],
  rows,
);

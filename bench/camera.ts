// The tracker in the loop, on the simulator's rendered pictures, against a flawless one: `npm run bench:camera`.
import type { PresetName } from "../host-trainer/files/rig-presets.js";
import { Rig } from "../host-trainer/library/rig.js";
import { runJob } from "../host-trainer/link/rig-link.js";
import { RigSession } from "../host-trainer/link/rig-session.js";
import { withWorker } from "../host-trainer/node/with-worker.js";
import { retrain } from "../host-trainer/procedures/retrain.js";
import { awaitRollingByHand, rock, rocksByItself } from "../host-trainer/procedures/rock.js";
import { tryOut } from "../host-trainer/procedures/setup/try-out.js";
import { FakePreferences } from "../host-trainer/simulator/fake-preferences.js";
import { miswired, modelFor, PRESETS } from "../host-trainer/simulator/presets.js";
import { renderedSight } from "../host-trainer/simulator/rendered-camera.js";
import { SimulatedRig } from "../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../host-trainer/simulator/transport.js";
import { VideoTracker } from "../host-trainer/vision/video-tracker.js";
import type { Settings } from "../shared/settings.js";
import { printTable } from "./table.js";

const RIGS: readonly PresetName[] = ["servo", "three-arm", "stewart", "stepper", "lab"];
const SEEDS = [1, 2, 3];
const MOST_RATIO = 1.25;

/** Gives the error on a circle in m, or NaN if the ball that moves was not found. */
async function circleError(settings: Settings, seed: number, rendered: boolean): Promise<number> {
  const model = miswired(modelFor(settings));
  const simulated = new SimulatedRig(model, { seed, preferences: new FakePreferences() });
  const session = await RigSession.open(simulatedTransport(simulated));
  if (rendered) {
    const tracker = new VideoTracker();
    simulated.hardware.camera.sight = renderedSight(model, tracker, () => undefined);
    await runJob(session, (link) =>
      link.trying(async () => {
        await tryOut(link, settings);
        tracker.startFilming();
        await (rocksByItself(settings) ? rock(link, settings) : awaitRollingByHand(link));
      }),
    );
    if (!tracker.teachMoving()) return NaN;
  }
  const rig = new Rig(session, {
    describe: () => ({ given: settings, name: "the preset" }),
    retrain: (link, options) => withWorker((tasks) => retrain(link, { ...options, tasks })),
    close: () => Promise.resolve(),
  });
  await rig.setUp({ yes: true });
  await rig.retrain();
  return (await rig.measure({ path: "circle", seconds: 16 })).rmsError;
}

const rows: string[][] = [];
for (const preset of RIGS) {
  const settings: Settings = { ...PRESETS[preset].settings, "sensor.kind": "camera", "camera.kind": "host" };
  const means = [0, 0];
  for (const seed of SEEDS)
    for (const column of [0, 1])
      means[column] += (await circleError(settings, seed, column === 1)) / SEEDS.length;
  if (!(means[1] <= MOST_RATIO * means[0])) process.exitCode = 1;
  rows.push([preset, ...means.map((error) => (1000 * error).toFixed(2))]);
}
printTable(
  "The error on a circle, in mm as the sensor sees it",
  ["Preset", "Flawless tracker", "Rendered pictures"],
  rows,
);

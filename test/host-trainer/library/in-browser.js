// The core, with no Node.js: browser.test.js bundles this for Chromium.
import { presetSettings } from "../../../host-trainer/files/rig-presets.js";
import { Rig } from "../../../host-trainer/library/rig.js";
import { RigSession } from "../../../host-trainer/link/rig-session.js";
import { runInline } from "../../../host-trainer/procedures/task-runner.js";
import { retrain } from "../../../host-trainer/procedures/retrain.js";
import { trainingTasks } from "../../../host-trainer/procedures/training-tasks.js";
import { openSimPort } from "../../../host-trainer/simulator/sim-port.js";

window.setUpLearnAndTrack = async () => {
  const sim = openSimPort({ blank: true });
  const rig = new Rig(await RigSession.open(sim), {
    sim,
    describe: ({ preset }) => ({ given: presetSettings(preset), name: preset }),
    retrain: (link, options) => retrain(link, { ...options, tasks: runInline(trainingTasks()) }),
    close: () => sim.close(),
  });
  await rig.setUp({ yes: true, preset: "servo" });
  const { kept } = await rig.retrain();
  const { rmsError, seconds } = await rig.measure({ path: "circle", seconds: 10 });
  await rig.close();
  return { kept, rmsError, seconds };
};

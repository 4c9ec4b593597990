// The longest that a stop could wait for this computer, in a whole setup and retraining: `npm run bench:stop`.
import { type PresetName, PRESET_NAMES, presetSettings } from "../host-trainer/files/rig-presets.js";
import { Rig } from "../host-trainer/library/rig.js";
import { RigSession } from "../host-trainer/link/rig-session.js";
import { withWorker } from "../host-trainer/node/with-worker.js";
import { retrain } from "../host-trainer/procedures/retrain.js";
import { FakePreferences } from "../host-trainer/simulator/fake-preferences.js";
import { miswired, PRESETS } from "../host-trainer/simulator/presets.js";
import { SimulatedRig } from "../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../host-trainer/simulator/transport.js";
import { nextTurn } from "../host-trainer/turns.js";
import { printTable } from "./table.js";

const TWO_TICKS_MS = 20;

/** In ms: the host's longest stretch with the motors on and no turn of the event loop, less the simulator's own time. */
async function longestWaits(preset: PresetName): Promise<number[]> {
  const simulated = new SimulatedRig(miswired(PRESETS[preset]), { preferences: new FakePreferences() });
  const line = simulatedTransport(simulated);
  let [since, longest] = [performance.now(), 0];
  function note(): void {
    if (simulated.hardware.powered) longest = Math.max(longest, performance.now() - since);
    since = performance.now();
  }
  // A real port's read always gives the event loop a turn.
  async function read(timeoutMs: number): Promise<Uint8Array> {
    note();
    const reading = line.read(timeoutMs);
    since = performance.now();
    return reading;
  }
  const rig = new Rig(await RigSession.open({ ...line, read }), {
    describe: () => ({ given: presetSettings(preset), name: preset }),
    retrain: (link, options) => withWorker((tasks) => retrain(link, { ...options, tasks })),
    close: () => Promise.resolve(),
  });
  const waits: number[] = [];
  for (const work of [() => rig.setUp({ yes: true }), () => rig.retrain()]) {
    const state = { working: true };
    const done = work().finally(() => (state.working = false));
    longest = 0;
    while (state.working) await nextTurn().then(note);
    await done;
    waits.push(longest);
  }
  return waits;
}

const rows: string[][] = [];
for (const preset of PRESET_NAMES) {
  const waits = await longestWaits(preset);
  if (waits.some((wait) => wait > TWO_TICKS_MS)) process.exitCode = 1;
  rows.push([preset, ...waits.map((wait) => `${wait.toFixed(1)} ms`)]);
}
printTable("The longest wait of a stop", ["Preset", "In setup", "In retrain"], rows);

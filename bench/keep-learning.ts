// Long tracking with `loop.keepLearning` on and off: `npm run bench:keep-learning [-- HOURS [PRESET...]]`.
import { RigLink } from "../host-trainer/link/rig-link.js";
import { parseLog } from "../host-trainer/logs/parse.js";
import { RECORDING_SECONDS, recordLog } from "../host-trainer/procedures/record.js";
import { relearn } from "../host-trainer/procedures/relearn.js";
import type { RigModel } from "../host-trainer/simulator/model.js";
import { PRESETS } from "../host-trainer/simulator/presets.js";
import { SimulatedRig } from "../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../host-trainer/simulator/transport.js";
import type { Gains } from "../shared/gains.js";
import { halfWidths } from "../shared/settings.js";
import { chosen } from "./chosen.js";
import { LAST_PATHS, trackLong } from "./long-run.js";
import { printTable } from "./table.js";

const HOURS = Number(process.argv.at(2) ?? 2);
/** Two runs that differ only by chance end this factor apart, at most. */
const CHANCE = 1.05;

async function retrained(model: RigModel): Promise<Gains> {
  const link = await RigLink.open(simulatedTransport(new SimulatedRig(model)));
  const settings = await link.settings();
  const { log } = await recordLog(link, { seconds: RECORDING_SECONDS });
  return (await relearn(link, settings, parseLog(log.text()))).training.gains;
}

/** With a hollow ball in place of the solid one, on a plate whose edges hang down by 0.5% of its width. */
function changed(model: RigModel): RigModel {
  const { mechanics, settings } = model;
  const sag = 0.01 * halfWidths(settings)[0];
  const ballGain = 0.84 * mechanics.ballGain;
  return { ...model, mechanics: { ...mechanics, ballGain, warp: { dish: -sag, twist: sag / 2 } } };
}

const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;

const rows: string[][] = [];
for (const [name, preset] of chosen(PRESETS, process.argv.slice(3), "preset")) {
  const gains = await retrained(preset);
  for (const [rig, model] of Object.entries({ "as learned": preset, changed: changed(preset) })) {
    const [off, on] = [false, true].map((learns) =>
      trackLong(
        { ...model, settings: { ...model.settings, "loop.keepLearning": learns } },
        gains,
        60 * HOURS,
      ),
    );
    const both = (a: number, b: number): string => `${(1000 * a).toFixed(2)} → ${(1000 * b).toFixed(2)}`;
    const errors = LAST_PATHS.map((_, i) => both(off.errors[i], on.errors[i]));
    rows.push([name, rig, ...errors, both(mean(off.errors), mean(on.errors)), `${off.trips} → ${on.trips}`]);
    if (!(mean(on.errors) < CHANCE * mean(off.errors)) || on.trips > off.trips) process.exitCode = 1;
  }
}
printTable(
  `True errors in mm after ${HOURS} simulated hours, with learning off → on`,
  ["Preset", "Ball and plate", ...LAST_PATHS, "Mean", "Trips"],
  rows,
);

// How well each preset draws, after setup and retrain: `npm run bench:drawings [-- PRESET...]`. It exits 1 on a missed target.
import { readFileSync } from "node:fs";
import { readSvg } from "../host-trainer/drawing/svg/read-svg.js";
import { textSketch } from "../host-trainer/drawing/text.js";
import { messageOf } from "../host-trainer/errors.js";
import { planDrawing } from "../host-trainer/procedures/plan-drawing.js";
import { oneLap, showSeconds } from "../host-trainer/procedures/show-rules.js";
import { PRESETS } from "../host-trainer/simulator/presets.js";
import { halfWidths } from "../shared/settings.js";
import { lapSecondsOf } from "../shared/show.js";
import { chosen } from "./chosen.js";
import { straying } from "./drawing/fidelity.js";
import { errorsOf, play, trainedRig } from "./drawing/stage.js";
import { printTable } from "./table.js";

/** The RMS error in m on those presets, and on every preset the line's distance as a share of the plate's width. */
const TARGETS = Object.freeze({ error: 0.003, presets: ["three-arm", "touch", "stepper"], straying: 0.01 });
const SVG = "boat.svg";
const TEXT = "Zoe 42";
const SEQUENCE = ["circle", SVG, "figure-eight", TEXT, "rectangle"];
/** A show comes up to speed in this time, in s. */
const LEAD_IN = 2;

const boat = readSvg(readFileSync(new URL(`drawing/${SVG}`, import.meta.url), "utf8"), SVG);
const rows: string[][] = [];
const misses: string[] = [];
for (const [preset, model] of chosen(PRESETS, process.argv.slice(2), "preset")) {
  const { rig, settings } = await trainedRig(model);
  const [halfX, halfY] = halfWidths(settings);
  const plans = [
    planDrawing(boat, settings, SVG),
    planDrawing(textSketch(TEXT, halfX / halfY), settings, TEXT),
  ];
  const drawings = plans.map(({ drawing }) => drawing);

  async function track(name: string, paths: string[]): Promise<string[]> {
    const steps = paths.map(oneLap);
    try {
      const seconds = LEAD_IN + showSeconds(steps, { settings, drawings });
      const { rms, worst, offset } = errorsOf(await play(rig, { drawings, steps }, seconds));
      if (rms > TARGETS.error && TARGETS.presets.includes(preset))
        misses.push(`${preset}, ${name}: the error is too large.`);
      return [rms, worst, offset].map((error) => (1000 * error).toFixed(2));
    } catch (error) {
      misses.push(`${preset}, ${name}: ${messageOf(error)}`);
      return ["failed", "", ""];
    }
  }

  for (const plan of plans) {
    const { name, points } = plan.drawing;
    const share = straying(plan) / (2 * halfX);
    if (share > TARGETS.straying) misses.push(`${preset}, ${name}: the line strays too far.`);
    const lap = lapSecondsOf(plan.drawing).toFixed(0);
    rows.push([
      preset,
      name,
      ...(await track(name, [name])),
      lap,
      String(points.length),
      `${(100 * share).toFixed(2)}%`,
    ]);
  }
  const lap = showSeconds(SEQUENCE.map(oneLap), { settings, drawings }).toFixed(0);
  rows.push([preset, "sequence", ...(await track("sequence", SEQUENCE)), lap, "", ""]);
  console.error(`${preset} is done.`);
}
printTable(
  "True errors, simulated, and the line's greatest distance from the original as a share of the plate's width",
  ["Preset", "Plays", "RMS mm", "worst mm", "offset mm", "lap s", "points", "distance"],
  rows,
);
for (const miss of misses) console.log(`Missed: ${miss}`);
if (misses.length > 0) process.exitCode = 1;

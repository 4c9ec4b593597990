// Cost ÷ floor of the gains that each method learns on the project's own rigs: part of `npm run bench`.
import { TrainingError } from "../host-trainer/errors.js";
import { type Method, train } from "../host-trainer/learning/train.js";
import { sum } from "../host-trainer/learning/numerics/vectors.js";
import { parseLog } from "../host-trainer/logs/parse.js";
import { scoreRun } from "../host-trainer/run.js";
import { recordOnSimulator, simulate } from "../host-trainer/simulator/experiments.js";
import type { Optics, RigModel } from "../host-trainer/simulator/model.js";
import { PRESETS } from "../host-trainer/simulator/presets.js";
import { floorOf } from "./floor.js";
import { printTable } from "./table.js";

const SEEDS = 10;
const { lab, servo } = PRESETS;
const seenBy = (rig: RigModel, optics: Partial<Optics>): RigModel => ({
  ...rig,
  optics: { ...rig.optics, ...optics },
});
const worn = { ...lab, mechanics: { ...lab.mechanics, motorFriction: 0.8 } };

/** Each with the seconds that are recorded. */
const RIGS: [string, RigModel, number][] = [
  ["lab", lab, 48],
  ["lab, 400 rows", lab, 16],
  ["lab, 80 ms delay, 1 mm noise, double friction", seenBy(worn, { delay: 0.08, noise: 0.001 }), 48],
  ["lab, 300 ms delay", seenBy(lab, { delay: 0.3 }), 48],
  ["lab, 10 ms step", { ...lab, settings: { ...lab.settings, "loop.stepMs": 10 } }, 48],
  ["servo", servo, 48],
  ["servo, 300 ms delay", seenBy(servo, { delay: 0.3 }), 48],
];

/** Infinity if there are no gains, or they fail. */
function ratio(text: string, rig: RigModel, method: Method): number {
  try {
    const { gains } = train(parseLog(text), { ...rig.cost, method, force: method === "paper" });
    const runs = (["step", "composite"] as const).map((path) =>
      simulate(gains, rig, { path, seed: SEEDS + 1 }),
    );
    if (runs.some(({ failure }) => failure)) return Infinity;
    return sum(runs.map((run) => scoreRun(run).cost)) / sum(runs.map((run) => floorOf(run, rig)));
  } catch (error) {
    if (error instanceof TrainingError) return Infinity;
    throw error;
  }
}

function describe(ratios: number[]): string {
  const kept = ratios.filter(Number.isFinite);
  const range = `${Math.min(...kept).toFixed(2)} to ${Math.max(...kept).toFixed(2)}`;
  if (kept.length === 0) return "all fail";
  return kept.length === ratios.length ? range : `${range}, and ${ratios.length - kept.length} fail`;
}

const rows: string[][] = [];
for (const [name, rig, seconds] of RIGS) {
  const logs: string[] = [];
  for (let seed = 1; seed <= SEEDS; seed++) logs.push(await recordOnSimulator(rig, { seconds, seed }));
  rows.push([
    name,
    ...(["auto", "data", "paper"] as const).map((method) =>
      describe(logs.map((log) => ratio(log, rig, method))),
    ),
  ]);
}
printTable(`Cost ÷ floor over ${SEEDS} logs, simulated`, ["Rig", "auto", "data", "paper, forced"], rows);

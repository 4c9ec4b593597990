import { pidGains, pidRanges } from "../../host-trainer/comparison/baselines.js";
import { minimise } from "../../host-trainer/learning/numerics/minimise.js";
import { sum } from "../../host-trainer/learning/numerics/vectors.js";
import { roughnessOf, scoreRun } from "../../host-trainer/run.js";
import { storing } from "../../host-trainer/simulator/simulated-rig.js";
import type { AxisGains, Gains } from "../../shared/gains.js";
import { commandLimit } from "../../shared/mixing.js";
import type { Settings } from "../../shared/settings.js";
import { roughnessBound } from "../../shared/learning/trials.js";
import { BenchRig, TRACKED } from "./bench-rig.js";
import type { ContactRig } from "./rigs.js";
import { GRAVITY } from "./scene.js";

const ROUNDS = 2;
const TRIALS_A_ROUND = 100;

/**
 * The PID with the least true error on the very paths that it is compared on, and after a change of level, by a search
 * on the rig itself. It has the same calibration and the same bound on roughness as the learned gains.
 */
export function tunePid(spec: ContactRig, settings: Settings): Gains {
  const { drive, ball } = spec;
  const gainsAt = (point: number[]): Gains => {
    const axis = (i: number): AxisGains =>
      pidGains(point, {
        ballGain: GRAVITY / (1 + ball.roundness),
        imbalance: drive.kind === "motor" ? drive.imbalance[i] * commandLimit(settings) : 0,
      });
    return { dt: settings["loop.stepMs"] / 1000, axes: { x: axis(0), y: axis(1) } };
  };
  const error = (point: number[]): number => {
    const bench = new BenchRig(spec, { preferences: storing(settings, gainsAt(point)) });
    try {
      const runs = TRACKED.map(([path, seconds]) => bench.follow(path, seconds));
      if (runs.some(({ failure }) => failure)) return Infinity;
      const tooRough = Math.max(1, ...runs.map((run) => roughnessOf(run) / roughnessBound(settings)));
      return tooRough ** 4 * (sum(runs.map((run) => scoreRun(run).rmsError)) + bench.settle(1));
    } finally {
      bench.close();
    }
  };
  const ranges = pidRanges(drive.kind === "servo");
  // An integral that is worth having from the start.
  let point = ranges.map(({ start }) => start).with(2, Math.log(0.08));
  for (let round = 0; round < ROUNDS; round++) {
    const from = ranges.map((range, i) => ({ ...range, start: point[i] }));
    ({ point } = minimise(error, from, { budget: TRIALS_A_ROUND, tolerance: 1e-5 }));
  }
  return gainsAt(point);
}

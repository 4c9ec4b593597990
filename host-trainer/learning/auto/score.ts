import { GAIN_MARGIN } from "../../../shared/learning/evidence.js";
import type { AxisGains } from "../../../shared/gains.js";
import { SPARE_DELAY, SPARE_GAIN } from "../../../shared/learning/margins.js";
import { survivesStress } from "../gate/loop-checks.js";
import { stabilityTest, type Perturbation } from "../model/margins.js";
import type { ModelTrial } from "../model/trial.js";
import { sum } from "../numerics/vectors.js";

/** Penalties, on the scale of `ln(cost)`. */
const LOST_BALL = 100;
const GATE_FAILURE = 10;
const THIN_MARGIN = 0.2;

/** In s. Like the other spare margins, it is for what no fitted model shows: wear, backlash, a slow motor driver. */
const SPARE_MOTOR_DELAY = 0.02;

function demands(dt: number): [Perturbation, number][] {
  const slowMotor = Math.min(dt, SPARE_MOTOR_DELAY);
  return [
    [{}, GATE_FAILURE],
    [{ extraDelay: 1.05 * dt }, GATE_FAILURE],
    [{ gainFactor: 1 + 1.05 * GAIN_MARGIN }, GATE_FAILURE],
    [{ gainFactor: 1 - 1.05 * GAIN_MARGIN }, GATE_FAILURE],
    [{ extraDelay: Math.max(SPARE_DELAY, 1.5 * dt) }, THIN_MARGIN],
    [{ gainFactor: SPARE_GAIN }, THIN_MARGIN],
    [{ gainFactor: 1 / SPARE_GAIN }, THIN_MARGIN],
    [{ gainFactor: 1 + GAIN_MARGIN, motorDelay: slowMotor }, THIN_MARGIN],
  ];
}

/** What tuning minimises: `ln` of the user's cost along the trial course, plus a penalty for each margin missed. */
export function scorer(trial: ModelTrial, stressed = false): (gains: AxisGains) => number {
  const isStable = stabilityTest(trial.model);
  const margins = demands(trial.model.dt);
  return (gains) =>
    Math.min(LOST_BALL, Math.log(trial.run(gains))) +
    (stressed && !survivesStress(trial, gains) ? GATE_FAILURE : 0) +
    sum(margins.map(([change, penalty]) => (isStable(gains, change) ? 0 : penalty)));
}

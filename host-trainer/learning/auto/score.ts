import { GAIN_MARGIN } from "../../../shared/learning/evidence.js";
import type { AxisGains } from "../../../shared/gains.js";
import { SPARE_DELAY_SECONDS, SPARE_GAIN } from "../../../shared/learning/margins.js";
import type { Perturbation } from "../../../shared/learning/stability.js";
import { survivesStress } from "../gate/loop-checks.js";
import { plainLoops } from "../model/plain-loop.js";
import type { ModelTrial } from "../model/trial.js";
import { sum } from "../numerics/vectors.js";

/** Penalties, on the scale of `ln(cost)`. */
const LOST_BALL = 100;
const GATE_FAILURE = 10;
const THIN_MARGIN = 0.2;

/** Like the other spare margins, it is for what no fitted model shows: wear, backlash, a slow motor driver. */
const SPARE_MOTOR_DELAY_SECONDS = 0.02;

function demands(dt: number): [Perturbation, number][] {
  return [
    [{}, GATE_FAILURE],
    [{ extraDelay: 1.05 * dt }, GATE_FAILURE],
    [{ gainFactor: 1 + 1.05 * GAIN_MARGIN }, GATE_FAILURE],
    [{ gainFactor: 1 - 1.05 * GAIN_MARGIN }, GATE_FAILURE],
    [{ extraDelay: Math.max(SPARE_DELAY_SECONDS, 1.5 * dt) }, THIN_MARGIN],
    [{ gainFactor: SPARE_GAIN }, THIN_MARGIN],
    [{ gainFactor: 1 / SPARE_GAIN }, THIN_MARGIN],
  ];
}

/** What tuning minimises: `ln` of the user's cost along the trial course, plus a penalty for each margin missed. */
export function scorer(trial: ModelTrial, stressed = false): (gains: AxisGains) => number {
  const { dt } = trial.model;
  const loopOf = plainLoops(trial.model);
  const margins = demands(dt);
  return (gains) => {
    const [loop, slowMotor] = [loopOf(gains), loopOf(gains, Math.min(dt, SPARE_MOTOR_DELAY_SECONDS))];
    const penalties = [
      ...margins.map(([change, penalty]) => (loop.isStable(change) ? 0 : penalty)),
      slowMotor.isStable({ gainFactor: 1 + GAIN_MARGIN }) ? 0 : THIN_MARGIN,
    ];
    const lost = stressed && !survivesStress(trial, gains) ? GATE_FAILURE : 0;
    return Math.min(LOST_BALL, Math.log(trial.run(gains))) + lost + sum(penalties);
  };
}

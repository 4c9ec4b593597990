import type { FullGains } from "../../../shared/full-gains.js";
import { Job } from "../../../shared/learning/job.js";
import { LawSolver } from "../../../shared/learning/law-solver.js";
import { COMMAND, perStep } from "../../../shared/learning/layout.js";
import type { Predictor } from "../../../shared/learning/predictor.js";
import type { Timing } from "../../../shared/learning/timing.js";
import { survivesStress } from "../gate/loop-checks.js";
import { type Margins, marginsOf, type Perturbation } from "../model/margins.js";
import { type Problem, solvableCost } from "../problem.js";
import { errorsOn } from "./evidence.js";
import { PredictedTrial } from "./predicted-trial.js";
import { lawStability } from "./stability.js";
import type { Fitted } from "./transitions.js";

const DISCOUNT = 0.999;
/**
 * Time constants for the disturbance's estimate, in s. A quicker one does more against friction and a level that
 * moves, and lets in more noise.
 */
const DRIFT_TIMES = [2.4, 1.2, 0.6, 0.3];
/** A quicker one may cost this factor more than the slowest, and must leave the loop stable under these changes. */
const NOISE_PRICE = 1.06;
const SPARE: Perturbation[] = [{ extraDelay: 0.06 }, { gainFactor: 1.6 }, { gainFactor: 1 / 1.6 }];

/** Transitions to learn a full law from: the log's own, or those of the model that was fitted to it. */
export interface Lesson extends Fitted {
  learner: "data" | "model";
  timing: Timing;
}

/** A full law, and how it does on the predictor that it was learned from. */
export interface LearnedLaw {
  lesson: Lesson;
  gains: FullGains;
  discount: number;
  /** The command's row of the Q-function: zeros, then one row a sweep. */
  weights: number[][];
  trial: PredictedTrial;
  margins: Margins;
}

/** Of laws with ever quicker estimates, the last that is sound. */
function quickestSound(
  [slowest, ...quicker]: FullGains[],
  predictor: Predictor,
  trial: PredictedTrial,
): FullGains {
  const affordable = NOISE_PRICE * trial.run(slowest);
  const isSound = (gains: FullGains): boolean =>
    SPARE.every(lawStability(predictor, gains)) &&
    trial.run(gains) < affordable &&
    survivesStress(trial, gains);
  return quicker.findLast(isSound) ?? slowest;
}

/** Learns the Q-function of a lesson's transitions for a problem's cost, and from it the law. */
export function learnFullLaw(lesson: Lesson, problem: Problem): LearnedLaw {
  const { predictor, moments, timing } = lesson;
  const { layout } = predictor;
  const { order, offset, fixed } = problem;
  const discount = fixed.discount ?? perStep(DISCOUNT, layout.dt);
  const solver = new LawSolver(layout, { offset, horizon: order === 1 ? 1 : fixed.horizon });
  const objective = {
    ...solvableCost(problem, layout.outputs === 1),
    damping: problem.cost.damping ?? 0,
    discount,
  };
  const job = new Job(solver.solving(predictor, objective, timing));
  const { qFunction } = solver;
  const weights: number[][] = [];
  do if (qFunction.sweeps === weights.length) weights.push([...qFunction.commandRow.subarray(COMMAND)]);
  while (job.step());

  const trial = new PredictedTrial(predictor, errorsOn(moments, predictor), problem);
  const laws = DRIFT_TIMES.map((driftTime) => {
    solver.finishing(predictor, driftTime).run(0);
    return solver.gains(predictor, timing);
  });
  const gains = quickestSound(laws, predictor, trial);
  return { lesson, gains, discount, weights, trial, margins: marginsOf(lawStability(predictor, gains)) };
}

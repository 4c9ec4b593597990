import type { FullGains } from "../../../shared/full-gains.js";
import { Complex } from "../../../shared/learning/complex.js";
import { Job } from "../../../shared/learning/job.js";
import { LawSolver } from "../../../shared/learning/law-solver.js";
import { COMMAND, perStep, STATE } from "../../../shared/learning/layout.js";
import { DRIFT_TIMES, SPARE_MARGINS } from "../../../shared/learning/margins.js";
import type { Predictor } from "../../../shared/learning/predictor.js";
import { type Feedback, Response } from "../../../shared/learning/response.js";
import { DISCOUNT } from "../../../shared/learning/stiffness.js";
import type { Timing } from "../../../shared/learning/timing.js";
import { survivesStress } from "../gate/loop-checks.js";
import { Loop, type Margins, marginsOf } from "../margins.js";
import { type Problem, solvableCost } from "../problem.js";
import { errorsOn } from "./evidence.js";
import { PredictedTrial } from "./predicted-trial.js";
import type { Fitted } from "./transitions.js";

/** A quicker estimate of the disturbance may cost this factor more than the slowest. */
const NOISE_PRICE = 1.06;

/** Transitions to learn a full law from: the log's own, or those of the model that was fitted to it. */
export interface Transitions extends Fitted {
  learner: "data" | "model";
  timing: Timing;
}

/** A full law, and how it does on the predictor that it was learned from. */
export interface LearnedLaw {
  transitions: Transitions;
  gains: FullGains;
  discount: number;
  /** The command's row of the Q-function: zeros, then one row a sweep. */
  weights: number[][];
  trial: PredictedTrial;
  margins: Margins;
}

/** A law's loop on a predictor. It has only the filters' poles, which are stable, and grows as `z` for each output. */
function fullLoop(predictor: Predictor, { feedback, drift, driftPole }: Feedback): Loop {
  // The solver goes on to write other laws into its arrays.
  const law = { feedback: feedback.slice(), drift: drift.slice(), driftPole };
  const { dt, outputs } = predictor.layout;
  const response = new Response(predictor.layout);
  return new Loop(dt, (turn) => {
    response.tune(turn);
    response.answer(predictor);
    response.close(law);
    const [own, byCamera, byEncoder] = [response.own, response.byCamera, response.byEncoder].map(
      ({ real, imaginary }) => new Complex().set(real, imaginary),
    );
    const scale = new Complex().set(Math.cos(outputs * turn), -Math.sin(outputs * turn));
    return { scale, own, byCamera, byEncoder };
  });
}

interface Candidate {
  gains: FullGains;
  loop: Loop;
}

/** Of laws with ever quicker estimates, the last that is sound. */
function quickestSound([slowest, ...quicker]: Candidate[], trial: PredictedTrial): Candidate {
  const affordable = NOISE_PRICE * trial.run(slowest.gains);
  const isSound = ({ gains, loop }: Candidate): boolean =>
    SPARE_MARGINS.every((change) => loop.isStable(change)) &&
    trial.run(gains) < affordable &&
    survivesStress(trial, gains);
  return quicker.findLast(isSound) ?? slowest;
}

/** Learns the Q-function of some transitions for a problem's cost, and from it the law. */
export function learnFullLaw(transitions: Transitions, problem: Problem): LearnedLaw {
  const { predictor, moments, timing } = transitions;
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
  const weights = [new Array<number>(layout.size - COMMAND).fill(0)];
  while (job.step()) {
    const { sweeps, curvature, policy } = qFunction;
    if (sweeps === weights.length)
      weights.push([1, ...policy.subarray(STATE)].map((gain) => curvature * gain));
  }

  const trial = new PredictedTrial(predictor, errorsOn(moments, predictor), problem);
  const laws = DRIFT_TIMES.map((driftTime) => {
    solver.driftTime = driftTime;
    new Job(solver.finishing(predictor)).finish();
    return { gains: solver.gains(predictor, timing), loop: fullLoop(predictor, solver) };
  });
  const { gains, loop } = quickestSound(laws, trial);
  return { transitions, gains, discount, weights, trial, margins: marginsOf(loop) };
}

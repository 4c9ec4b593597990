import { type FullGains, fullGainsProblem } from "../../shared/full-gains.js";
import type { AxisGains } from "../../shared/gains.js";
import { ballGainOf, SWING_RATE } from "../../shared/learning/evidence.js";
import { Job } from "../../shared/learning/job.js";
import { leastDelayMargin } from "../../shared/learning/margins.js";
import { Response } from "../../shared/learning/response.js";
import { option } from "../controls.js";
import { TrainingError } from "../errors.js";
import { isOwnRecording } from "../logs/log.js";
import { modelMisfit } from "./auto/model-transitions.js";
import { learnWithTuning } from "./auto/tuning.js";
import { errorsOn, surprise } from "./data/evidence.js";
import { learnFullLaw, type Transitions } from "./data/full-law.js";
import { halvesRefusal } from "./gate/data-checks.js";
import { loopRefusal, stressRefusal } from "./gate/loop-checks.js";
import { evidenceRefusal, weakestEvidence } from "./gate/model-checks.js";
import { marginsOf } from "./margins.js";
import { MAX_BALL_GAIN } from "./model/ball-fit.js";
import { plainLoops } from "./model/plain-loop.js";
import { ModelTrial } from "./model/trial.js";
import { learnAsInPaper } from "./paper/recipe.js";
import type { Problem } from "./problem.js";
import type { Study } from "./study.js";
import type { AxisTraining, Method } from "./training.js";
import { fullWeightNames, plainWeightNames } from "./weight-names.js";

/** A model that predicts this many times worse than the data lacks something, such as a belt, and is no fallback. */
const MAX_MISFIT = 1.5;
/** A ball gain is false if it is this many times what the log's own predictor gives. */
const MAX_GAIN_RATIO = 1.5;
/** With less of a current being news, friction hides the motor from the log's own predictor. */
const WELL_SHAKEN = 0.25;

/**
 * Which full law to give: that of the learner that suits the log best, that of the other one, or none, which leaves the
 * plain gains. The last two are for gains that are tried on the rig before they are trusted.
 */
export type LawChoice = "best" | "other" | "plain";

/** One axis's controller, and the gate's word on it. */
export interface Attempt<Gains> {
  gains: Gains;
  findings: Omit<AxisTraining, "servo" | "limit" | "halfWidth" | "rows" | "rowsLeftOut">;
  /** Why the gains are not safe, and what to do about that. */
  refusal?: string;
  cure: string;
  /** What the gate lets pass, but doubts. */
  doubt?: string;
}

/** What to do about gains that are not safe. */
function loopCure(method: Method, { fixed, offset }: Problem): string {
  if (method === "paper") return `Use ${option("method", "auto")}.`;
  if (fixed.discount !== undefined) return `Leave out ${option("discount")}, so that it is tuned.`;
  if (!offset) return `Leave out ${option("offset")}.`;
  // Gains can fail for being too soft as well as too stiff, and only trying tells which.
  return `Train without ${option("force")}, to be told of a cost that passes.`;
}

/** A given discount asks for one particular optimum, so that its small reserve is only pointed out. */
function judged(
  problem: Problem,
  refusal?: string,
  stress?: string,
): Pick<Attempt<never>, "refusal" | "doubt"> {
  return problem.fixed.discount === undefined ? { refusal: refusal ?? stress } : { refusal, doubt: stress };
}

/** Plain gains, judged on the fitted model. */
export function plainAttempt(study: Study, problem: Problem, method: Method): Attempt<AxisGains> {
  const fit = study.fit();
  const { model } = fit;
  const trial = new ModelTrial(model, problem);
  const { gains, settings, weights } =
    method === "paper" ? learnAsInPaper(study.usable(), problem) : learnWithTuning(trial);
  const margins = marginsOf(plainLoops(model)(gains));
  return {
    gains,
    findings: {
      learner: method === "paper" ? "data" : "model",
      settings,
      weights,
      qFunction: { law: "plain", names: plainWeightNames(weights[0].length, settings), weights },
      margins,
      delay: model.delay,
      noise: model.cameraNoise,
      imbalance: model.imbalance,
      heldOutFit: weakestEvidence(fit).heldOutFit,
      trace: trial.trace(gains),
    },
    cure: loopCure(method, problem),
    ...judged(problem, loopRefusal(trial, gains, margins), stressRefusal(trial, gains)),
  };
}

/** The full law, judged on the predictor of its own transitions. */
export function fullAttempt(study: Study, problem: Problem, transitions: Transitions): Attempt<FullGains> {
  const learned = learnFullLaw(transitions, problem);
  const { gains, discount, weights, trial, margins } = learned;
  if (fullGainsProblem(gains)) {
    throw new TrainingError("the log does not determine a controller. Record longer, with random shaking.", {
      code: "unfit-log",
    });
  }
  const { learner, moments, predictor } = transitions;
  const { order, offset } = problem;
  const horizon = gains.ahead[gains.ahead.length - 1] + 1;
  const untuned = { beta: 1, history: 0, smoothing: 0, caution: 1, damping: 0, lead: 0 };
  // The model has the friction that its predictor lacks.
  const judgedOn = learner === "data" ? trial : new ModelTrial(study.fit().model, problem).ofFullLaw;
  const refusal =
    loopRefusal(judgedOn, gains, margins, leastDelayMargin(problem.dt)) ??
    (learner === "data" ? halvesRefusal(learned) : undefined);
  return {
    gains,
    findings: {
      learner,
      settings: { order, offset, discount, horizon, ...untuned },
      weights,
      qFunction: { law: "full", names: fullWeightNames(predictor.layout), weights },
      margins,
      delay: gains.delay,
      noise: Math.sqrt(errorsOn(moments, predictor)[0]),
      imbalance: -predictor.rest()[1],
      heldOutFit: weakestEvidence(learner === "data" ? study.links() : study.fit()).heldOutFit,
      trace: trial.trace(gains),
    },
    cure: loopCure("data", problem),
    ...judged(problem, refusal, stressRefusal(judgedOn, gains)),
  };
}

/** Runs an attempt that there is an alternative to, and gives nothing if it breaks down. */
export function unlessBroken<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof TrainingError) return undefined;
    throw error;
  }
}

/**
 * Whether the model has a ball gain that physics forbids, and that the ball's slow swings do not bear out. Only the
 * firmware's own log is sure to give the tilt in rad. A wrong plate size there scales both gains alike.
 */
function hasFalseGain(study: Study): boolean {
  const gain = Math.abs(study.fit().model.ballGain);
  if (gain <= MAX_BALL_GAIN || !isOwnRecording(study.log)) return false;
  const { predictor } = study.measured();
  const response = new Response(predictor.layout);
  new Job([response.probing(predictor, SWING_RATE * predictor.layout.dt)]).finish();
  return gain > MAX_GAIN_RATIO * ballGainOf(response);
}

/** The learners that may be tried, the better first, and the one that is only fit for a trial on the rig. */
function rankTransitions(study: Study): { trusted: (Transitions | undefined)[]; doubted?: Transitions } {
  const data = study.measuredRefusal() === undefined ? study.measured() : undefined;
  const model = evidenceRefusal(study.fit()) === undefined ? unlessBroken(study.modelled) : undefined;
  if (model && hasFalseGain(study)) return { trusted: [data], doubted: model };
  if (!data || !model || (!study.rows.servo && surprise(data) < WELL_SHAKEN))
    return { trusted: [model, data] };
  const misfit = modelMisfit(model, data);
  if (misfit >= MAX_MISFIT) return { trusted: [data], doubted: model };
  return { trusted: misfit < 1 ? [model, data] : [data, model] };
}

/** The full law of the chosen learner, or if the gate refuses that, of the next. */
export function bestFullAttempt(
  study: Study,
  problem: Problem,
  choice: LawChoice = "best",
): Attempt<FullGains> | undefined {
  if (choice === "plain") return undefined;
  const { trusted, doubted } = rankTransitions(study);
  for (const transitions of choice === "best" ? trusted : [doubted, ...trusted.toReversed()]) {
    const attempt = transitions && unlessBroken(() => fullAttempt(study, problem, transitions));
    if (attempt && attempt.refusal === undefined) return attempt;
  }
  return undefined;
}

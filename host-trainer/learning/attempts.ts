import { type FullGains, fullGainsProblem } from "../../shared/full-gains.js";
import type { AxisGains } from "../../shared/gains.js";
import { LONGEST_SPARE_DELAY } from "../../shared/learning/margins.js";
import { TrainingError } from "../errors.js";
import { modelMisfit } from "./auto/rehearsal.js";
import { learnWithTuning } from "./auto/tuning.js";
import { errorsOn, surprise } from "./data/evidence.js";
import { learnFullLaw, type Lesson } from "./data/full-law.js";
import { halvesRefusal } from "./gate/data-checks.js";
import { loopRefusal, stressRefusal } from "./gate/loop-checks.js";
import { evidenceRefusal, weakestEvidence } from "./gate/model-checks.js";
import { measureMargins } from "./model/margins.js";
import { ModelTrial } from "./model/trial.js";
import { learnAsInPaper } from "./paper/recipe.js";
import type { Problem } from "./problem.js";
import type { Study } from "./study.js";
import type { AxisTraining, Method } from "./training.js";

/** A model that predicts this many times worse than the data lacks something, such as a belt, and is no fallback. */
const MAX_MISFIT = 1.5;
/** With less of a current being news, friction hides the motor from the log's own predictor. */
const WELL_SHAKEN = 0.25;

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
  if (method === "paper") return "Use --method auto.";
  if (fixed.discount !== undefined) return "Leave out --gamma, so that it is tuned.";
  if (!offset) return "Leave out --no-offset.";
  return "Raise --R for gentler gains, or shorten the camera's delay.";
}

/** A given discount asks for one particular optimum, so that its small reserve is only pointed out. */
function judged(
  problem: Problem,
  refusal?: string,
  strain?: string,
): Pick<Attempt<never>, "refusal" | "doubt"> {
  return problem.fixed.discount === undefined ? { refusal: refusal ?? strain } : { refusal, doubt: strain };
}

/** Plain gains, judged on the fitted model. */
export function plainAttempt(study: Study, problem: Problem, method: Method): Attempt<AxisGains> {
  const fit = study.fit();
  const { model } = fit;
  const trial = new ModelTrial(model, problem);
  const { gains, settings, weights } =
    method === "paper" ? learnAsInPaper(study.usable(), problem) : learnWithTuning(trial);
  const margins = measureMargins(model, gains);
  return {
    gains,
    findings: {
      learner: method === "paper" ? "data" : "model",
      settings,
      weights,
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
export function fullAttempt(study: Study, problem: Problem, lesson: Lesson): Attempt<FullGains> {
  const learned = learnFullLaw(lesson, problem);
  const { gains, discount, weights, trial, margins } = learned;
  if (fullGainsProblem(gains)) {
    throw new TrainingError("the log does not determine a controller. Record longer, with random shaking.");
  }
  const { learner, moments, predictor } = lesson;
  const { order, offset } = problem;
  const horizon = gains.ahead[gains.ahead.length - 1] + 1;
  const untuned = { beta: 1, history: 0, smoothing: 0, caution: 1, damping: 0, lead: 0 };
  // The model has the friction that its predictor lacks.
  const proving = learner === "data" ? trial : new ModelTrial(study.fit().model, problem).ofFullLaw;
  const refusal =
    loopRefusal(proving, gains, margins, Math.min(problem.dt, LONGEST_SPARE_DELAY)) ??
    (learner === "data" ? halvesRefusal(learned) : undefined);
  return {
    gains,
    findings: {
      learner,
      settings: { order, offset, discount, horizon, ...untuned },
      weights,
      margins,
      delay: gains.delay,
      noise: Math.sqrt(errorsOn(moments, predictor)[0]),
      imbalance: -predictor.rest()[1],
      heldOutFit: weakestEvidence(learner === "data" ? study.links() : study.fit()).heldOutFit,
      trace: trial.trace(gains),
    },
    cure: loopCure("data", problem),
    ...judged(problem, refusal, stressRefusal(proving, gains)),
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

/** The learners that may be tried, the better first. */
function rankLessons(study: Study): (Lesson | undefined)[] {
  const data = study.measuredRefusal() === undefined ? study.measured() : undefined;
  const model = evidenceRefusal(study.fit()) === undefined ? unlessBroken(study.rehearsed) : undefined;
  if (!data || !model || (!study.rows.servo && surprise(data) < WELL_SHAKEN)) return [model, data];
  const misfit = modelMisfit(model, data);
  return misfit < 1 ? [model, data] : misfit < MAX_MISFIT ? [data, model] : [data];
}

/** The full law of the better learner, or if the gate refuses that, of the other. */
export function bestFullAttempt(study: Study, problem: Problem): Attempt<FullGains> | undefined {
  for (const lesson of rankLessons(study)) {
    const attempt = lesson && unlessBroken(() => fullAttempt(study, problem, lesson));
    if (attempt && attempt.refusal === undefined) return attempt;
  }
  return undefined;
}

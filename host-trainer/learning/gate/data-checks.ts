import type { Axis } from "../../../shared/gains.js";
import type { AxisLog, Log } from "../../logs/log.js";
import { errorsOn, halfPredictors, surprise, weighSignals } from "../data/evidence.js";
import type { LearnedLaw } from "../data/full-law.js";
import { PredictedTrial } from "../data/predicted-trial.js";
import { type Fitted, fitTransitions } from "../data/transitions.js";
import { ballStretches } from "../model/ball-fit.js";
import { isEvident } from "../responses.js";
import { excerpt } from "../stretches.js";
import { SHAKE } from "./log-checks.js";
import { coupledWords, crossedWords, evidenceRefusal, type Links, MAX_CROSS_SHARE } from "./model-checks.js";

/** The least share of the command's standard deviation that must be news. */
const MIN_SURPRISE = 0.1;
/** The law may cost this many times more on what half of the log shows than on the whole. */
const MAX_HALF_COST = 2;

/** That the tilt or the command helps to predict the ball, and that a current helps to predict the plate. */
export function measuredLinks(fitted: Fitted): Links {
  return fitted.predictor.layout.outputs === 1
    ? { ball: weighSignals(fitted, 0, [1]) }
    : { ball: weighSignals(fitted, 0, [1, 2]), plate: weighSignals(fitted, 1, [2]) };
}

/** How strongly a foreign command moves a column of `ball`, beside its own: one predictor is fitted to both. */
function crossShare(ball: AxisLog, foreign: AxisLog, dt: number, column: "position" | "angle"): number {
  const tilt = column === "angle" || foreign.servo ? "command" : "angle";
  const mixed = ball.stretches.map((series, i) => ({
    ...series,
    position: series[column],
    angle: foreign.stretches[i][tilt],
    command: series[tilt],
  }));
  const rows = ballStretches(excerpt(mixed), dt);
  if (rows.length === 0) return 0;
  const fitted = fitTransitions(rows, dt, false);
  if (!isEvident(weighSignals(fitted, 0, [1]))) return 0;
  if (!isEvident(weighSignals(fitted, 0, [2]))) return Infinity;
  return Math.abs(fitted.predictor.steady(0, 1) / fitted.predictor.steady(0, 2));
}

/** Says that an axis's command moves the other axis, if it does. */
export function measuredMappingRefusal(axis: Axis, { axes, dt }: Log, links: Links): string | undefined {
  const otherAxis = axis === "x" ? "y" : "x";
  const [own, other] = [axes[axis], axes[otherAxis]];
  if (!own || own.servo !== other?.servo) return undefined;
  // A current that leaves its own plate alone may turn the other.
  const column = links.plate && !isEvident(links.plate) ? "angle" : "position";
  const share = crossShare(other, own, dt, column);
  if (share > 1 / MAX_CROSS_SHARE) return crossedWords(axis, otherAxis);
  return share > MAX_CROSS_SHARE ? coupledWords(axis, otherAxis) : undefined;
}

/** Says why measured transitions cannot be learned from, or nothing if they can. It assumes no physics. */
export function transitionsRefusal(fitted: Fitted, links: Links): string | undefined {
  const news = surprise(fitted);
  if (news >= MIN_SURPRISE) return evidenceRefusal(links);
  return (
    `the command is nearly pure feedback, with no excitation: all but ${Math.round(100 * news)}% of it follows ` +
    `from the past, so its effect cannot be told from the ball's own motion. ${SHAKE}`
  );
}

/** Says that the law does not suit both halves of the log, if it does not. */
export function halvesRefusal({ lesson, gains, trial }: LearnedLaw): string | undefined {
  const variances = errorsOn(lesson.moments, lesson.predictor);
  const whole = trial.run(gains);
  const suits = halfPredictors(lesson).every(
    (half) => new PredictedTrial(half, variances, trial.problem).run(gains) < MAX_HALF_COST * whole,
  );
  return suits
    ? undefined
    : "the two halves of the log disagree about the rig, and the gains do not suit both. " +
        "Record longer, with nothing changing meanwhile, or raise --R for gentler gains.";
}

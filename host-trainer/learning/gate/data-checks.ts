import type { Axis } from "../../../shared/gains.js";
import { MAX_TETHER, MIN_SURPRISE, tetherOf } from "../../../shared/learning/evidence.js";
import { Response } from "../../../shared/learning/response.js";
import { otherAxis } from "../../axes.js";
import { ifOffered, option } from "../../controls.js";
import type { AxisLog, Log } from "../../logs/log.js";
import { errorsOn, halfPredictors, surprise, weighSignals } from "../data/evidence.js";
import type { LearnedLaw } from "../data/full-law.js";
import { PredictedTrial } from "../data/predicted-trial.js";
import { type Fitted, fitTransitions } from "../data/transitions.js";
import { ballStretches } from "../model/ball-fit.js";
import { isEvident, MAX_EVIDENT_UNCERTAINTY } from "../model/acceleration-fit.js";
import { excerpt } from "../rows/stretches.js";
import { SHAKE } from "./log-checks.js";
import {
  coupledWords,
  crossedWords,
  evidenceRefusal,
  type Links,
  MAX_CROSS_SHARE,
  MIN_HELD_OUT_FIT,
  weakestEvidence,
} from "./model-checks.js";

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
  const [own, other] = [axes[axis], axes[otherAxis(axis)]];
  if (!own || own.servo !== other?.servo) return undefined;
  // A current that leaves its own plate alone may turn the other.
  const column = links.plate && !isEvident(links.plate) ? "angle" : "position";
  const share = crossShare(other, own, dt, column);
  if (share > 1 / MAX_CROSS_SHARE) return crossedWords(axis, otherAxis(axis));
  return share > MAX_CROSS_SHARE ? coupledWords(axis, otherAxis(axis)) : undefined;
}

/** Says why measured transitions cannot be learned from, or nothing if they can. It assumes no physics. */
export function transitionsRefusal(fitted: Fitted, links: Links): string | undefined {
  const news = surprise(fitted);
  if (!(news >= MIN_SURPRISE[links.plate ? "motor" : "servo"])) {
    return (
      `the command has next to no excitation: all but ${Math.round(100 * news)}% of it follows from the past, so its ` +
      `effect cannot be told from the ball's own motion. ${SHAKE}`
    );
  }
  const { heldOutFit, uncertainty } = weakestEvidence(links);
  const cure = SHAKE + ifOffered(` Or use ${option("method", "auto")}, which knows how a ball rolls.`);
  if (uncertainty <= MAX_EVIDENT_UNCERTAINTY && heldOutFit < MIN_HELD_OUT_FIT) {
    return `what the command seems to do in one half of the log does not hold in the other. ${cure}`;
  }
  const mistaken =
    "the ball seems to find its place by itself, so the feedback that ran during the recording cannot be told " +
    `from the rig. ${cure}`;
  const tether = tetherOf(fitted.predictor, new Response(fitted.predictor.layout));
  return evidenceRefusal(links) ?? (tether > MAX_TETHER ? mistaken : undefined);
}

/** Says that the law does not suit both halves of the log, if it does not. */
export function halvesRefusal({ transitions, gains, trial }: LearnedLaw): string | undefined {
  const variances = errorsOn(transitions.moments, transitions.predictor);
  const whole = trial.run(gains);
  const suits = halfPredictors(transitions).every(
    (half) => new PredictedTrial(half, variances, trial.problem).run(gains) < MAX_HALF_COST * whole,
  );
  return suits
    ? undefined
    : "the two halves of the log disagree about the rig, and the gains do not suit both. " +
        "Record longer, with nothing changing meanwhile.";
}

// The cost for a feel, when there is only a log and no rig to try the gains on.
import { type Feel, FEELS, hardnessOf, roughnessAllowed, softened } from "../../shared/learning/feel.js";
import { eachAxis } from "../axes.js";
import { option } from "../controls.js";
import { InputError } from "../errors.js";
import type { Log } from "../logs/log.js";
import { rounded } from "../rounding.js";
import { roughnessOf } from "../run.js";
import { unlessBroken } from "./attempts.js";
import { wantsPlainGains } from "./problem.js";
import type { Training, TrainOptions } from "./training.js";

/** Factors on the paper's weight for the ball's error, in the order they are tried. */
const NORMAL_STIFFNESSES = [10, 3, 1];
/** For a lag that is a guess. The second is for a ball that the first is too soft to hold. */
const CAUTIOUS_STIFFNESSES = [1, 3];
const HARD_STIFFNESSES = [30, 100];
/** At the normal feel, the command may change by this share of its limit in a step, RMS. */
const MAX_ROUGHNESS = 0.08;

interface Rung {
  stiffness: number;
  hardness: number;
}

/**
 * The feel to learn for, or nothing for the cost that is given or usual. If a servo rig's lag is a guess, and nothing
 * asks for one particular optimum, the normal feel stands in for the usual cost: that alone may not hold the ball.
 */
export function chosenFeel(
  { axes, metadata }: Log,
  options: TrainOptions,
  cautious: boolean,
): Feel | undefined {
  const { feel, Q, R, method, discount } = options;
  if (feel !== undefined && !FEELS.includes(feel))
    throw new InputError(`There is no feel "${feel}". Choose from ${FEELS.join(", ")}.`);
  const hasCost = Q !== undefined || R !== undefined;
  if (feel !== undefined && hasCost)
    throw new InputError(
      `A feel chooses the cost for you, so give either ${option("feel")}, or ${option("Q")} and ${option("R")}.`,
    );
  const isSettled = hasCost || "Q" in metadata || "R" in metadata || discount !== undefined;
  const isUsual = cautious && method !== "paper" && !wantsPlainGains(options);
  return (
    feel ?? (!isSettled && isUsual && eachAxis(axes).every(([, { servo }]) => servo) ? "normal" : undefined)
  );
}

/** From the feel that is wanted to the normal one. Gains for a lag that is a guess are never made stiffer. */
function rungsFor(wanted: number, cautious: boolean): Rung[] {
  const normal = cautious ? CAUTIOUS_STIFFNESSES : NORMAL_STIFFNESSES;
  const rungs: Rung[] = [];
  for (let hardness = wanted; hardness !== 0; hardness -= Math.sign(wanted)) {
    if (hardness < 0) rungs.push({ stiffness: rounded(softened(normal[0], hardness)), hardness });
    else if (!cautious) rungs.push({ stiffness: HARD_STIFFNESSES[hardness - 1], hardness });
  }
  return [...rungs, ...normal.map((stiffness) => ({ stiffness, hardness: 0 }))];
}

/**
 * The gains of the first stiffness that pass the gate, keep their full law and do not buzz on the fitted model.
 * Failing that, the last normal ones that pass. `learn` trains for one stiffness.
 */
export function trainForFeel(
  feel: Feel,
  options: TrainOptions,
  cautious: boolean,
  learn: (stiffness: number) => Training,
): Training {
  const needsLaw = options.method !== "paper" && !wantsPlainGains(options);
  const isGood = ({ refusals, gains, axes }: Training, hardness: number): boolean =>
    refusals.length === 0 &&
    eachAxis(axes).every(
      ([axis, { trace, limit }]) =>
        (!needsLaw || gains.law?.[axis]) &&
        roughnessOf({ dt: gains.dt, axes: { [axis]: trace } }) <=
          MAX_ROUGHNESS * roughnessAllowed(hardness) * limit,
    );
  const labelled = (training: Training, hardness: number): Training => {
    const reached = FEELS.find((other) => hardnessOf(other) === hardness) ?? feel;
    const why =
      cautious && hardnessOf(feel) > 0
        ? "the lag is a guess"
        : "such gains are unsafe or rough on the fitted model";
    if (reached !== feel)
      training.warnings.push(
        `The ${feel} feel cannot be had from this log, since ${why}. The gains have the ${reached} feel.`,
      );
    return { ...training, feel: reached };
  };
  const rungs = rungsFor(hardnessOf(feel), cautious);
  let safe: Training | undefined;
  for (const { stiffness, hardness } of rungs) {
    const training = unlessBroken(() => learn(stiffness));
    if (training && isGood(training, hardness)) return labelled(training, hardness);
    if (hardness === 0 && training?.refusals.length === 0) safe = training;
  }
  // With no gains that pass, the last stiffness is learned again for the gate's refusal.
  return labelled(safe ?? learn(rungs[rungs.length - 1].stiffness), 0);
}

import type { FullGains } from "../../shared/full-gains.js";
import type { AxisTraining } from "../learning/train.js";
import { degrees, millimetres, milliseconds, significant } from "../quantities.js";
import type { PartNames } from "./rig-words.js";

export { millimetres };

/** Which learner made the controller that the rig runs. */
export function describeLearner({ learner }: AxisTraining): string {
  return learner === "data"
    ? "data: the log's own transitions, with no physics."
    : "model: the transitions of a ball-and-plate model that was fitted to the log.";
}

export function describeLaw({ ahead, command, driftPole, drift, friction }: FullGains, dt: number): string {
  const parts = [
    `Looks ${significant((ahead[ahead.length - 1] + 1) * dt)} s ahead`,
    `remembers through ${command.length} filters`,
    ...(drift.some((gain) => gain !== 0)
      ? [`follows a moving level in ${significant(-dt / Math.log(driftPole), 2)} s`]
      : []),
    ...(friction === 0 ? [] : [`adds ${degrees(Math.abs(friction))} against friction`]),
  ];
  return `${parts.join(", ")}.`;
}

/** How far the rig may differ from its log before the controller fails. */
export function describeMargins({ margins, lagGuessed }: AxisTraining, { sensor, motor }: PartNames): string {
  if (!margins.stable) return "The loop is unstable on the fitted model, so the ball would run away.";
  const delay = `${margins.delay >= 1 ? "at least " : ""}${milliseconds(margins.delay)}`;
  return (
    `${lagGuessed ? "If the guess is right, the" : "The"} loop stays stable with ${delay} more ${sensor} delay, or with a ${motor} ` +
    `${significant(margins.gainDown, 2)} to ${significant(margins.gainUp, 2)} times as strong.`
  );
}

/** What the log says about the rig. Only a `modelled` axis, one with plain gains, has the sensor's noise apart. */
export function describeRig(axis: AxisTraining, modelled: boolean, { sensor }: PartNames): string[] {
  const { delay, noise, imbalance, servo, lagGuessed } = axis;
  const level = servo
    ? `The plate is level when asked for a tilt of ${degrees(-imbalance)}.`
    : `The plate is out of balance by ${significant(Number(imbalance.toFixed(2)))} A of motor current.`;
  if (lagGuessed)
    return [
      `The log does not show how late the ${sensor} is. The gains guess ${milliseconds(delay)}.`,
      level,
    ];
  return [
    modelled
      ? `The ${sensor} reports the ball ${milliseconds(delay)} late, with ${millimetres(noise)} of noise.`
      : `The ${sensor} reports the ball about ${milliseconds(delay)} late, and the next position is predicted to ${millimetres(noise)}.`,
    level,
  ];
}

/** How much data there was, and how well the model fits it. */
export function describeFit({ rows, rowsLeftOut, heldOutFit }: AxisTraining): string {
  const leftOut = rowsLeftOut > 0 ? `, leaving out ${rowsLeftOut} at the rim or between gaps` : "";
  return (
    `The model was fitted to ${rows} rows${leftOut}. On rows that it had not seen, ` +
    `it predicts ${Math.max(0, Math.round(100 * heldOutFit))}% of the measured acceleration.`
  );
}

/** The settings that an axis was learned with, as pairs of name and value. */
export function listSettings(
  { settings, limit, halfWidth, servo, weights }: AxisTraining,
  hasPlainGains: boolean,
): [string, string][] {
  const ofPlainGains: [string, string][] = [
    ["beta", significant(settings.beta)],
    ["past commands", String(settings.history)],
    ["smoothing", milliseconds(settings.smoothing)],
    ["caution", significant(settings.caution)],
    ["damping", significant(settings.damping)],
    ["lead", milliseconds(settings.lead)],
  ];
  return [
    ["discount", significant(settings.discount, 4)],
    ["horizon", String(settings.horizon)],
    ...(hasPlainGains ? ofPlainGains : []),
    ["iterations", String(weights.length - 1)],
    ["limit", `${significant(limit)} ${servo ? "rad" : "A"}`],
    ["half width", `${significant(halfWidth)} m`],
  ];
}

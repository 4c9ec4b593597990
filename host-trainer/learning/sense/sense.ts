// The check of physical sense: whether what a log shows along one axis is a ball that rolls on a plate.
import type { Axis } from "../../../shared/gains.js";
import { DEGREES_PER_RADIAN } from "../../angles.js";
import { action, option } from "../../controls.js";
import { columnFlag } from "../../logs/column-flag.js";
import { type AxisLog, isOwnRecording, type Log } from "../../logs/log.js";
import { statedHalfWidth } from "../defaults.js";
import { isEvident } from "../model/acceleration-fit.js";
import { MAX_LAG } from "../model/lead-in.js";
import { peak } from "../rows/stretches.js";
import type { TrainOptions } from "../training.js";
import type { Rolling } from "./rolling.js";
import { describeCentre, describeGain, gainCure, isPossibleGain, isUsualGain, offCentre } from "./scales.js";
import { fitAsSpeed } from "./speed.js";

/** Something that makes no sense, or had to be set aside. */
export interface Question {
  about: "speed" | "lag" | "gain" | "fit" | "centre" | "level" | "ends";
  /** The cause and the cure. */
  text: string;
  /** It rules the log out. Otherwise it is a warning. */
  refuses: boolean;
}

/** In s: a lag this close to an end of the searched range lies at it, or beyond. */
const LAG_EDGE = 0.01;

/** A fit that predicts less of the acceleration leaves more out than noise and friction usually do. */
const ROUGH_FIT = 0.3;

export function isAtLongestLag(lag: number): boolean {
  return lag > MAX_LAG - LAG_EDGE;
}

const SPEED =
  "the command is a motor's speed, and not a tilt: the ball answers its running sum. The gains must set the tilt " +
  "itself, so log that sum as the command, as a stepper's position or the plate's angle.";
const longestLagWords = (axis: Axis): string =>
  `the ball seems to answer ${1000 * MAX_LAG} ms late or more, which is the end of the range that is searched, so ` +
  `neither its lag nor its gain is known. Check the time's unit and ${option("dt")}. If the command is a motor's current or ` +
  `voltage, give the plate's angle too, with ${columnFlag(`alpha_${axis}`, "SOURCE")}. If the rig is really so slow, use ${option("method", "data")}.`;
const NO_LAG =
  "the ball answers with next to no lag, which no motor and sensor manage. If the command is really the measured " +
  "tilt, the rig lags more than the gains allow for: log what was asked of the motor instead.";

function repairs({ shifts, free }: Rolling, dt: number): Question[] {
  const sizes = shifts.map(
    ({ row, size }) => `${(size * DEGREES_PER_RADIAN).toFixed(1)}° at ${Math.round(row * dt)} s`,
  );
  const level =
    `the level shifts ${shifts.length === 1 ? "once" : `${shifts.length} times`} ` +
    `(${sizes.slice(0, 4).join(", ")}${shifts.length > 4 ? ", …" : ""}), as when a stepper loses steps, a horn slips ` +
    "or the desk is moved. The gains are for the last level. Find the cause, since it will happen again.";
  const limits = (free ?? []).flatMap((at, end) =>
    Number.isFinite(at) ? `${end === 0 ? "below" : "above"} ${Math.round(1000 * at)} mm` : [],
  );
  const ends =
    `the ball does not roll freely ${limits.join(" and ")}: it bounces or rests there, or its sensor goes wrong. ` +
    "Only the other rows were used, so keep the path within them.";
  return [
    ...(shifts.length > 0 ? [{ about: "level", text: level, refuses: false } as const] : []),
    ...(free ? [{ about: "ends", text: ends, refuses: false } as const] : []),
  ];
}

function questionResponse(log: Log, axis: Axis, axisLog: AxisLog, rolling: Rolling): Question[] {
  const { fit } = rolling;
  if (fitAsSpeed(rolling, axisLog.servo, log.dt)) return [{ about: "speed", text: SPEED, refuses: true }];
  if (!isEvident(fit.evidence)) return [];
  if (isAtLongestLag(fit.lag)) return [{ about: "lag", text: longestLagWords(axis), refuses: true }];
  const questions: Question[] = [];
  const gain = fit.ball.ballGain;
  // Gains work in whatever unit the tilt is given, so one that was chosen on purpose is only pointed out.
  const onPurpose = log.origins?.[`${axisLog.servo ? "u" : "alpha"}_${axis}`]?.scaledByHand ?? false;
  const refuses = !isPossibleGain(gain) && !onPurpose;
  const { heldOutFit } = fit.evidence;
  if (heldOutFit < ROUGH_FIT) {
    const text =
      `the tilt accounts for only ${Math.round(100 * heldOutFit)}% of the ball's acceleration, so its gain of ` +
      `${Math.abs(gain).toPrecision(2)} m/s² per rad is rough. A ball that sticks, is pushed or is little shaken does that. ` +
      "For a better log, record with larger random steps added to the command.";
    const scale = isPossibleGain(gain)
      ? ""
      : ` No ball that rolls has such a gain, so a scale may be off too. ${gainCure(log, axis, gain)}`;
    questions.push({ about: "fit", text: text + scale, refuses });
  } else if (!isUsualGain(gain)) {
    questions.push({ about: "gain", text: `${describeGain(gain)} ${gainCure(log, axis, gain)}`, refuses });
  }
  if (axisLog.servo && fit.lag < LAG_EDGE) questions.push({ about: "lag", text: NO_LAG, refuses: false });
  return questions;
}

function questionCentre(log: Log, axis: Axis, { stretches }: AxisLog, options: TrainOptions): Question[] {
  const middle = log.origins?.[`s_${axis}`]?.zero === undefined ? offCentre(stretches) : undefined;
  if (middle === undefined) return [];
  const onPlate = peak(stretches, "position") <= (options.halfWidth ?? statedHalfWidth(log) ?? 0);
  return [{ about: "centre", text: describeCentre(log, axis, middle), refuses: !onPlate }];
}

/** `setup` has measured the scales, the centre and the kind of command of a rig that the firmware runs. */
function questionOwnRig({ fit }: Rolling): Question[] {
  if (!isEvident(fit.evidence) || isPossibleGain(fit.ball.ballGain)) return [];
  const text = `${describeGain(fit.ball.ballGain)} Check the plate's size in the rig file, and ${action("setup")} again.`;
  return [{ about: "gain", text, refuses: false }];
}

/**
 * What makes no sense about one axis, the likeliest cause first. The method `data` assumes no physics, so for it a
 * response that is no rolling ball's is only a warning.
 */
export function questionAxis(
  log: Log,
  axis: Axis,
  rolling: () => Rolling | undefined,
  options: TrainOptions,
): Question[] {
  const [axisLog, own, noPhysics] = [log.axes[axis], isOwnRecording(log), options.method === "data"];
  const found = own && noPhysics ? undefined : rolling();
  if (!axisLog || !found) return [];
  if (own) return [...questionOwnRig(found), ...repairs(found, log.dt)];
  const response = questionResponse(log, axis, axisLog, found);
  const centre = questionCentre(log, axis, axisLog, options);
  if (!noPhysics) return [...response, ...centre, ...repairs(found, log.dt)];
  // The cure for too long a lag is this very method.
  const warnings = response
    .filter(({ about, refuses }) => !(about === "lag" && refuses))
    .map((question) => ({ ...question, refuses: false }));
  return [...warnings, ...centre];
}

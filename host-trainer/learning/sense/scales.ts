// Whether the sizes in a log are those of a ball on a plate, and the column options that would make them so.
import type { Axis } from "../../../shared/gains.js";
import { BALL_GAIN } from "../../../shared/numbers.js";
import { DEGREES_PER_RADIAN } from "../../angles.js";
import { option } from "../../controls.js";
import { columnFlag } from "../../logs/column-flag.js";
import type { ColumnName } from "../../logs/names.js";
import type { Log, Series } from "../../logs/log.js";
import { LARGEST_ANGLE, LARGEST_POSITION } from "../../logs/meaning/sizes.js";
import { parseUnit } from "../../logs/units.js";
import { rounded } from "../../rounding.js";
import { Moments, regress } from "../numerics/least-squares.js";
import { ballRange } from "../rows/rim.js";
import { countRows, excerpt, peak } from "../rows/stretches.js";

/** In m/s² per rad: from a hollow ball in a groove, with some slack in the linkage, to a puck that slides. */
const USUAL_GAINS = [3.5, 11] as const;
/** Beyond these, friction, slack and a rough calibration cannot be the reason. */
const POSSIBLE_GAINS = [BALL_GAIN / 4, BALL_GAIN * 3] as const;
/** In m: a ball that is worth recording moves at least this far from the centre. */
const SMALLEST_REACH = 0.005;

const isWithin = (gain: number, [low, high]: readonly [number, number]): boolean =>
  Math.abs(gain) >= low && Math.abs(gain) <= high;
export const isUsualGain = (gain: number): boolean => isWithin(gain, USUAL_GAINS);
export const isPossibleGain = (gain: number): boolean => isWithin(gain, POSSIBLE_GAINS);

/** What is wrong with a ball's gain, as a sentence. */
export function describeGain(gain: number): string {
  const ratio = Math.abs(gain) / BALL_GAIN;
  return (
    `the ball accelerates by ${rounded(Math.abs(gain))} m/s² per rad of tilt, where one that rolls has 5 to 7, ` +
    `so ${ratio < 1 ? "either drag holds it back, as in a liquid or on felt, or " : ""}a scale is about ${rounded(Math.max(ratio, 1 / ratio))} times off.`
  );
}

/** The column options that would each give the ball a usual gain. A unit that does so is likelier than a bare number. */
export function gainCure({ origins = {}, axes }: Log, axis: Axis, gain: number): string {
  const { servo = true, stretches = [] } = axes[axis] ?? {};
  const rescaled = (
    name: ColumnName,
    units: string[],
    power: number,
    suits: (factor: number) => boolean,
  ): string | undefined => {
    const origin = origins[name];
    if (!origin) return undefined;
    const factorOf = (unit: string): number => (parseUnit(unit)?.scale ?? NaN) / Math.abs(origin.scale);
    const unit = (origin.scaledByHand ? [] : units).find((candidate) =>
      isUsualGain(gain * factorOf(candidate) ** power),
    );
    const factor = unit ? factorOf(unit) : (BALL_GAIN / Math.abs(gain)) ** power;
    const spelled = unit && !origin.stated;
    const scale = spelled
      ? `${origin.scale < 0 ? "-" : ""}${unit}`
      : rounded(origin.scale * factor, unit ? 4 : 2);
    return suits(factor) ? columnFlag(name, origin.position, scale, origin.zero || undefined) : undefined;
  };
  const [reach, steepest] = [peak(stretches, "position"), peak(stretches, servo ? "command" : "angle")];
  const position = rescaled(
    `s_${axis}`,
    ["m", "cm", "mm"],
    1,
    (factor) => reach * factor >= SMALLEST_REACH && reach * factor <= LARGEST_POSITION,
  );
  const tilt = rescaled(
    `${servo ? "u" : "alpha"}_${axis}`,
    ["rad", "deg"],
    -1,
    (factor) => steepest * factor <= LARGEST_ANGLE,
  );
  return [
    `As it is read, the ball goes ${rounded(1000 * reach)} mm from the centre, and the plate tilts by up to ${rounded(steepest * DEGREES_PER_RADIAN)}°.`,
    ...(position ? [`If the distance is wrong, try ${position}.`] : []),
    ...(tilt ? [`If the tilt is, as when it is a servo horn's angle, try ${tilt}.`] : []),
    `If both are right, check the time's unit and ${option("dt")}.`,
    ...(Math.abs(gain) < BALL_GAIN ? [`If it is drag, ${option("method", "data")} allows for that.`] : []),
  ].join(" ");
}

/** The ball may pass zero by this share of its range, and spend this share of the rows at or beyond zero. */
const PAST_ZERO = 0.15;
const AT_ZERO = 0.2;
/** In m: a leaning desk parks a ball no further from its target. */
const FARTHEST_PARKED = 0.05;
/** A controller aims at zero if it aims within this share of the way from there to the ball. */
const NEAR_ZERO = 0.6;

/** Whether the command is level for a ball near zero. A controller with no integral term then aims there, and misses. */
function aimsAtZero(stretches: readonly Series[], middle: number): boolean {
  const moments = new Moments(3);
  for (const { position, command } of excerpt(stretches))
    position.forEach((value, k) => moments.addSquare(Float64Array.of(value, 1, command[k])));
  const [slope, atZero] = regress(moments.toSymmetric());
  return Math.abs(atZero) < NEAR_ZERO * Math.abs(slope * middle);
}

/**
 * The middle of the ball's range, if the ball stays to one side of zero, as it does when measured from one end.
 * The positions are in units of `metres`.
 */
export function offCentre(stretches: readonly Series[], metres = 1): number | undefined {
  const [low, high] = ballRange(stretches);
  const [middle, range] = [(low + high) / 2, high - low];
  const past = range / 2 - Math.abs(middle);
  if (!(range > 0) || past > PAST_ZERO * range) return undefined;
  if (Math.abs(middle * metres) < FARTHEST_PARKED && aimsAtZero(stretches, middle)) return undefined;
  let atZero = 0;
  for (const { position } of stretches)
    for (const value of position) atZero += Number(value * Math.sign(middle) < range / 20);
  // A ball that is held at the centre, and then sent to one side, is measured from the centre.
  return past <= 0 || atZero < AT_ZERO * countRows(stretches) ? middle : undefined;
}

/** `value` without the digits that are lost in a twentieth of `range`. */
export function roundedWithin(value: number, range: number): number {
  const grain = 10 ** Math.floor(Math.log10(Math.abs(range) / 20));
  return rounded(Math.round(value / grain) * grain, 10);
}

/** Says that the position is not centred, and how to centre it. */
export function describeCentre({ origins = {}, axes }: Log, axis: Axis, middle: number): string {
  const name = `s_${axis}` as const;
  const [low, high] = ballRange(axes[axis]?.stretches ?? []);
  const finding =
    `the ball stays ${rounded(Math.abs(middle))} m to one side of zero, so the position is not measured from the ` +
    "centre, and gains would steer the ball to an end.";
  const origin = origins[name];
  if (!origin) return `${finding} Subtract the centre's position.`;
  const { position, scale, unit = scale, zero = 0 } = origin;
  const centre = roundedWithin(zero + middle / scale, (high - low) / scale);
  return (
    `${finding} Give the centre as ZERO: ${columnFlag(name, position, unit, centre)} is the middle of where it went. ` +
    "If zero is the centre after all, as on a leaning desk, say so with a ZERO of 0."
  );
}

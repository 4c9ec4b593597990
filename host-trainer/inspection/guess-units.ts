// The units of one axis's columns, from what the user and the header say, their sizes, and how the ball rolls.
import { BALL_GAIN } from "../../shared/numbers.js";
import { ballRange } from "../learning/rows/rim.js";
import { isPossibleGain, isUsualGain, offCentre, roundedWithin } from "../learning/sense/scales.js";
import {
  LARGEST_ANGLE,
  LARGEST_POSITION,
  LARGEST_TILT_COMMAND,
  likelyLengthUnit,
  reach,
} from "../logs/meaning/sizes.js";
import { nameKey } from "../logs/names.js";
import { quantile } from "../logs/statistics.js";
import { describeColumn } from "../logs/table/table.js";
import { rounded } from "../rounding.js";
import { isSettled, scaleOf, type Source } from "./mapping.js";
import { type Match, STAND_IN_REACH, standIn } from "./pairs.js";

/** A tilt or a position that reaches further is in counts. */
const MOST_DEGREES = Object.freeze({ angle: 60, command: 90 });
const MOST_MILLIMETRES = 1000;

/** What is known of how the ball moves in these columns. */
type Motion = Partial<Pick<Match, "gain" | "positions">>;

/** Whether the file gives the column a unit, such as volts, whose size only the rig's builder knows. */
export function needsScale(source: Source): boolean {
  return !isSettled(source) && source.column.heading?.unit !== undefined;
}

/** A source in each of `units`. Its size speaks for the first, so only the ball's gain can choose another. */
function inUnits(source: Source, units: string[]): Source[] {
  const { column } = source;
  return units.map((unit, index) => {
    const [isSi, fromGain] = [unit === "m" || unit === "rad", index > 0];
    // The log format's own names promise SI units.
    if (isSi && column.heading?.meaning && column.heading.key === nameKey(column.heading.meaning))
      return source;
    const guess = `${describeColumn(column)} is in ${unit}, going by ${fromGain ? "how the ball rolls" : "its size"}.`;
    return { ...source, scale: isSi ? undefined : unit, fromGain, guesses: [guess] };
  });
}

/** The readings that a column's size allows, the likeliest first. None, if it holds counts. */
export function lengthsOf(source: Source): Source[] {
  if (isSettled(source)) return [source];
  const size = reach(source.column.values);
  if (size <= LARGEST_POSITION) return inUnits(source, ["m"]);
  if (size <= 100 * LARGEST_POSITION)
    return inUnits(source, likelyLengthUnit(size) === "cm" ? ["cm", "mm"] : ["mm", "cm"]);
  return size <= MOST_MILLIMETRES ? inUnits(source, ["mm"]) : [];
}

const straddlesZero = ({ column: { values } }: Source): boolean =>
  quantile(values, 0.02) < 0 && quantile(values, 0.98) > 0;

export function tiltsOf(source: Source, kind: "angle" | "command"): Source[] {
  if (isSettled(source)) return [source];
  if (needsScale(source)) return [];
  const size = reach(source.column.values);
  if (size <= (kind === "angle" ? LARGEST_ANGLE : LARGEST_TILT_COMMAND))
    return inUnits(source, ["rad", "deg"]);
  return straddlesZero(source) && size <= MOST_DEGREES[kind] ? inUnits(source, ["deg"]) : [];
}

/** `scale` is the one that the ball's gain asks for, if that is known. */
function asCounts(source: Source, zero: number, scale?: number): Source {
  const how =
    scale === undefined
      ? `has the values reach ${STAND_IN_REACH} from there`
      : "is the one at which the ball rolls as a solid one does";
  return {
    ...source,
    scale: rounded(scale ?? standIn(source.column).scale),
    zero: source.zero ?? rounded(zero, 4),
    fromGain: scale !== undefined,
    guesses: [
      `${describeColumn(source.column)} holds counts of an unknown size. Its ZERO is its middle, and its SCALE ${how}. Put in the true ones.`,
    ],
  };
}

/** A position that stays to one side of zero gets the middle of its range as its ZERO. */
function centred(source: Source, { positions }: Motion): Source {
  const middle = positions && source.zero === undefined ? offCentre(positions, scaleOf(source)) : undefined;
  if (!positions || middle === undefined) return source;
  const [low, high] = ballRange(positions);
  const zero = roundedWithin(middle, high - low);
  const away = rounded(Math.abs(middle * scaleOf(source)));
  const guess = `${describeColumn(source.column)} stays ${away} m to one side of zero, so its ZERO is ${zero}, the middle of where the ball went. Put in the true centre.`;
  const { scale = scaleOf(source), guesses = [] } = source;
  return { ...source, scale, zero, guesses: [...guesses, guess] };
}

/** The position and the tilt with their scales. `kind` says whether the tilt is measured or commanded. */
export function guessUnits(
  s: Source,
  tilt: Source,
  kind: "angle" | "command",
  motion: Motion,
): [s: Source, tilt: Source] {
  const { gain, positions } = motion;
  const [lengths, tilts] = [lengthsOf(s), tiltsOf(tilt, kind)];
  const gainWith = (length: Source, angle: Source): number =>
    ((gain ?? NaN) * scaleOf(length)) / scaleOf(angle);
  // A file that has metres has radians, and a gain that says otherwise is for the user to settle.
  const isSi = lengths.length > 0 && scaleOf(lengths[0]) === 1;
  const readings = lengths.flatMap((length) =>
    tilts.slice(0, isSi ? 1 : 2).map((angle): [Source, Source] => [length, angle]),
  );
  const rolling = [isUsualGain, isPossibleGain]
    .flatMap((suits) => readings.filter((reading) => suits(gainWith(...reading))))
    .at(0);
  if (rolling) return [centred(rolling[0], motion), rolling[1]];

  const tiltCounts = (length: Source): Source =>
    asCounts(tilt, standIn(tilt.column).zero, gain && Math.abs(gain * scaleOf(length)) / BALL_GAIN);
  const isTiltKnown =
    isSettled(tilt) || (tilts.length > 0 && (gain === undefined || scaleOf(tilts[0]) === 1));
  if (lengths.length > 0 && (isSettled(s) || isSi || straddlesZero(s)))
    return [centred(lengths[0], motion), isTiltKnown ? tilts[0] : tiltCounts(lengths[0])];
  const middle = positions
    ? ballRange(positions).reduce((low, high) => (low + high) / 2)
    : standIn(s.column).zero;
  if (isTiltKnown)
    return [asCounts(s, middle, gain && (BALL_GAIN * scaleOf(tilts[0])) / Math.abs(gain)), tilts[0]];
  const length = asCounts(s, middle);
  return [length, tiltCounts(length)];
}

/** A rate is taken to be in the unit that was guessed for what it is the rate `of`. */
export function asRate(source: Source, of: Source): Source {
  if (isSettled(source) || !of.guesses || scaleOf(of) === 1) return source;
  const guess = `${describeColumn(source.column)} is in the unit of ${describeColumn(of.column)}, per second.`;
  return { ...source, scale: of.scale, guesses: [guess] };
}

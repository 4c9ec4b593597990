import { BALL_GAIN } from "../../shared/numbers.js";
import {
  LARGEST_ANGLE,
  LARGEST_POSITION,
  LARGEST_TILT_COMMAND,
  likelyLengthUnit,
  reach,
} from "../logs/plausibility.js";
import { quantile } from "../logs/statistics.js";
import { likelyTimeUnit } from "../logs/step.js";
import { describeColumn } from "../logs/table/table.js";
import { measureTiming } from "../logs/timing.js";
import { parseUnit } from "../logs/units.js";
import type { Source } from "./mapping.js";

/** Counts are scaled to reach this far, in m or rad, until something better is known. */
const STAND_IN_REACH = 0.1;

/** Whether the user or the header has given the unit. */
function isSettled({ column, scaling }: Source): boolean {
  return scaling !== "" || parseUnit(column.heading?.unit ?? "") !== undefined;
}

function inUnit({ column }: Source, unit: string): Source {
  return {
    column,
    scaling: `:${unit}`,
    guess: `${describeColumn(column)} is in ${unit}, going by its size.`,
  };
}

/** Keeps values up to `largest` as they are, reads those up to `largestInUnit` in `unit`, and the rest as counts. */
function guessScaling(source: Source, largest: number, unit: string, largestInUnit: number): Source {
  if (isSettled(source)) return source;
  const { column } = source;
  const size = reach(column.values);
  if (size <= largest && column.heading?.unit === undefined) return source;
  const straddlesZero = quantile(column.values, 0.02) < 0 && quantile(column.values, 0.98) > 0;
  if (straddlesZero && size <= largestInUnit && column.heading?.unit === undefined)
    return inUnit(source, unit);
  const zero = Number(quantile(column.values, 0.5).toPrecision(4));
  const scale = STAND_IN_REACH / (reach(column.values.map((raw) => raw - zero)) || 1);
  return {
    column,
    scaling: `:${Number(scale.toPrecision(2))}:${zero}`,
    counts: true,
    guess:
      `${describeColumn(column)} holds counts of an unknown size. Its ZERO is its median, and its SCALE has the ` +
      `values reach ${STAND_IN_REACH} from there. Put in the true ones.`,
  };
}

export function asPosition(source: Source): Source {
  return guessScaling(source, LARGEST_POSITION, likelyLengthUnit(source.column.values), 1000);
}

export function asAngle(source: Source): Source {
  return guessScaling(source, LARGEST_ANGLE, "deg", 60);
}

export function asTiltCommand(source: Source): Source {
  return guessScaling(source, LARGEST_TILT_COMMAND, "deg", 90);
}

/** A rate is taken to be in the unit that was guessed for what it is the rate `of`. */
export function asRate(source: Source, of: Source): Source {
  return isSettled(source) || !of.guess ? source : { ...source, scaling: `:${of.scaling.split(":")[1]}` };
}

/** Nothing, if the column is no clock: it counts rows, or does not rise. */
export function asClock(source: Source): Source | undefined {
  const step = measureTiming(source.column.values)?.step;
  if (step === undefined || (step === 1 && !isSettled(source))) return undefined;
  return step < 1 || isSettled(source) ? source : inUnit(source, likelyTimeUnit(step));
}

/** Rescales a command in counts, to which the ball answers with `gain`, to the tilt that would roll it so. */
export function scaledByResponse(command: Source, gain: number): Source {
  if (!command.counts) return command;
  const [, scale, zero] = command.scaling.split(":");
  return {
    ...command,
    scaling: `:${Number(((Number(scale) * Math.abs(gain)) / BALL_GAIN).toPrecision(2))}:${zero}`,
    guess:
      `${describeColumn(command.column)} holds counts of an unknown size. Its ZERO is its median, and its SCALE ` +
      "gives the tilt that would roll a solid ball as this one rolls. Put in the true ones.",
  };
}

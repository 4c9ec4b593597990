import { BALL_GAIN } from "../../shared/numbers.js";
import { least } from "../learning/numerics/minimise.js";
import { rises } from "../logs/meaning/excerpt.js";
import { likelyTimeUnit, TRIAL_STEP } from "../logs/step.js";
import { type Column, describeColumn, type Table } from "../logs/table/table.js";
import { measureTiming } from "../logs/timing.js";
import { parseUnit } from "../logs/units.js";
import { isSettled, type Mapping, scaleOf, type Source } from "./mapping.js";

/** s: the steps that rigs commonly run at. */
const COMMON_STEPS = [0.01, 0.02, 0.033, 0.04, 0.05, 0.1];
/** s: from command to seen acceleration, on a usual hobby rig. */
const USUAL_LAG = 0.15;

/** Nothing, if the column is no clock: it counts rows, or does not rise. */
function asClock(source: Source): Source | undefined {
  const { column } = source;
  const step = measureTiming(column.values)?.step;
  if (step === undefined || (step === 1 && !isSettled(source))) return undefined;
  if (isSettled(source)) return source;
  const unit = step < 1 ? "s" : likelyTimeUnit(step);
  if (unit === "s" && column.heading?.key === "t") return source;
  return {
    ...source,
    scale: unit === "s" ? undefined : unit,
    guesses: [`${describeColumn(column)} is in ${unit}, going by its size.`],
  };
}

/** The stated clock with its unit guessed, or else the first column that rises like one. */
export function withClock({ columns }: Table, stated: Mapping, dt: number | undefined): Mapping {
  const named = stated.get("t");
  const taken = [...stated.values()].map(({ column }) => column);
  const isTime = (column: Column): boolean =>
    !taken.includes(column) &&
    rises(column) &&
    (parseUnit(column.heading?.unit ?? "")?.dimension ?? "time") === "time";
  const unnamed = dt === undefined ? columns.filter(isTime).map((column) => ({ column })) : [];
  const clock = [...(named ? [named] : []), ...unnamed].map(asClock).find(Boolean);
  const mapping = new Map(stated);
  if (clock) mapping.set("t", clock);
  else mapping.delete("t");
  return mapping;
}

/** The step from row to row, in s. */
export function stepOf(clock: Source): number {
  return (measureTiming(clock.column.values)?.step ?? TRIAL_STEP) * scaleOf(clock);
}

/**
 * The step at which the ball would roll as a solid one does or, if its `gain` is unknown, lag as usual. Both were found
 * at `TRIAL_STEP`.
 */
export function likelyStep(gain: number | undefined, lag: number): number {
  const stretch = gain === undefined ? USUAL_LAG / lag : Math.sqrt(Math.abs(gain) / BALL_GAIN);
  return least(COMMON_STEPS, (step) => Math.abs(Math.log(step / Math.min(1, TRIAL_STEP * stretch))));
}

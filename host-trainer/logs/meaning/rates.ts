import { InputError } from "../../errors.js";
import { rounded } from "../../rounding.js";
import { columnFlag } from "../column-flag.js";
import type { AxisChannels, Channel } from "../columns.js";
import { compare, differences, movingMean, quantile, sampleOf } from "../statistics.js";
import { describeColumn } from "../table/table.js";

/** A rate is compared with the slope over several rows too, since noise may drown the slope of one. */
const SLOPE_ROWS = [1, 4, 16];
const FEWEST_VALUES = 20;
/** The least correlation of a rate with its slope, and the most that their sizes may differ by. */
const AGREEING = 0.7;
const SIZE_FACTOR = 5;

const hasItsSize = (factor: number): boolean => factor > 1 / SIZE_FACTOR && factor < SIZE_FACTOR;

/** Whether a rate has the sign, and roughly the size, of the slope of what it is the rate of. */
function agrees(file: string, rate: Channel, of: Channel, time: Float64Array): boolean {
  const steps = differences(sampleOf(time));
  const slopes = differences(sampleOf(of.values)).map((change, k) =>
    steps[k] > 0 ? change / steps[k] : NaN,
  );
  const rates = sampleOf(rate.values).subarray(1);
  const { correlation, ratio } = compare(rates, slopes);
  if (
    slopes.length >= 30 &&
    Math.abs(correlation) > AGREEING &&
    !hasItsSize(ratio * Math.sign(correlation))
  ) {
    const { name, column } = rate;
    throw new InputError(
      `${file}: ${describeColumn(column)} gives ${name} as ${rounded(ratio * Math.sign(correlation))} times ` +
        `the slope of ${of.name}, so their units or signs differ, or the time step is wrong. ` +
        `Scale it with ${columnFlag(name, column.position, "SCALE")}, or have it derived with ${columnFlag(name, "none")}.`,
    );
  }

  if (correlation > AGREEING) return true;
  // False detections and resets are no part of the slope.
  const wild = 10 * quantile(slopes.map(Math.abs), 0.9) || Infinity;
  const calm = slopes.map((slope) => (Math.abs(slope) > wild ? NaN : slope));
  const looks = SLOPE_ROWS.map((width) => compare(movingMean(rates, width), movingMean(calm, width), width));
  const telling = looks.filter(({ count, ratio: size }) => count >= FEWEST_VALUES && size < Infinity);
  return telling.length < 2 || telling.some((look) => look.correlation > AGREEING && hasItsSize(look.ratio));
}

/** Stops at a rate in the wrong unit, and leaves out one that is the rate of something else. `time` is in s. */
export function checkRates(
  file: string,
  axis: AxisChannels,
  time: Float64Array,
  warn: (warning: string) => void,
): void {
  for (const [signal, of] of [
    ["v", axis.s],
    ["omega", axis.alpha],
  ] as const) {
    const rate = axis[signal];
    if (!rate || !of || agrees(file, rate, of, time)) continue;
    axis[signal] = undefined;
    warn(
      `${describeColumn(rate.column)} disagrees with the slope of ${of.name}, so it is left out, and ${rate.name} is derived.`,
    );
  }
}

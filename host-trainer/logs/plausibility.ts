import { InputError } from "../errors.js";
import type { AxisChannels, Channel } from "./columns.js";
import { compare, differences, quantile } from "./statistics.js";
import { describeColumn } from "./table/table.js";

/** m: no plate or beam reaches this far from its centre. */
export const LARGEST_POSITION = 1.5;
/** rad: a plate this steep has lost its ball. */
export const LARGEST_ANGLE = 1;
/** rad: a servo horn turns no further. */
export const LARGEST_TILT_COMMAND = Math.PI / 2;

/** The size that all but a few of the values stay within. */
export function reach(values: Float64Array): number {
  return quantile(values.map(Math.abs), 0.98);
}

/** For positions too large to be metres. */
export function likelyLengthUnit(values: Float64Array): string {
  return reach(values) > 50 ? "mm" : "cm";
}

/**
 * Stops at values that cannot be in SI units, or that disagree with each other.
 * `time` is in s, and has one entry a row.
 */
export function questionUnits(
  file: string,
  { s, v, alpha, omega, u }: AxisChannels,
  time: Float64Array,
  warn: (warning: string) => void,
): void {
  const refuse = (doubt: string | undefined): void => {
    if (doubt) throw new InputError(`${file}: ${doubt}`);
  };
  refuse(doubtSize(s, LARGEST_POSITION, "metres", likelyLengthUnit(s.values)));
  if (v) refuse(doubtRate(v, s, time));
  if (alpha) {
    refuse(doubtSize(alpha, LARGEST_ANGLE, "radians", "deg"));
    if (omega) refuse(doubtRate(omega, alpha, time));
    return;
  }

  const angleFlag = `--column ${u.name.replace("u", "alpha")}=SOURCE`;
  const needsAngle = `A motor current needs the plate's angle beside it: ${angleFlag}.`;
  if (u.dimension === "current") refuse(`${describeColumn(u.column)} is a current. ${needsAngle}`);
  const doubt = doubtSize(u, LARGEST_TILT_COMMAND, "a tilt in radians", "deg");
  if (!u.scaledByHand) refuse(doubt && `${doubt} ${needsAngle}`);
  else if (doubt) {
    warn(
      `${u.name} reaches ${reach(u.values).toPrecision(3)} with the given scale, which is too much for a tilt ` +
        "in radians. Check the scale, and that the command was logged after saturation.",
    );
  }
}

function doubtSize(channel: Channel, largest: number, what: string, likely: string): string | undefined {
  const { name, column, values } = channel;
  const size = reach(values);
  if (!(size > largest)) return undefined;
  return (
    `${describeColumn(column)} gives ${name} up to ${Number(size.toPrecision(3))}, which cannot be ${what}. ` +
    `Give its unit, such as --column ${name}=${column.position}:${likely}, ` +
    `or for raw counts --column ${name}=${column.position}:SCALE:ZERO.`
  );
}

/** A rate must have the sign, and roughly the size, of the slope of what it is the rate of. */
function doubtRate(rate: Channel, of: Channel, time: Float64Array): string | undefined {
  const steps = differences(time);
  const slopes = differences(of.values).map((change, k) => (steps[k] > 0 ? change / steps[k] : NaN));
  const { correlation, ratio } = compare(rate.values.subarray(1), slopes);
  if (slopes.length < 30 || !(Math.abs(correlation) > 0.7)) return undefined;
  if (correlation > 0 && ratio > 0.2 && ratio < 5) return undefined;
  const { name, column } = rate;
  return (
    `${describeColumn(column)} gives ${name} as ${Number((ratio * Math.sign(correlation)).toPrecision(2))} times ` +
    `the slope of ${of.name}, so their units or signs differ, or the time step is wrong. ` +
    `Scale it with --column ${name}=${column.position}:SCALE, or have it derived with --column ${name}=none.`
  );
}

import { action, ifOffered } from "../../controls.js";
import { InputError } from "../../errors.js";
import { rounded } from "../../rounding.js";
import { columnFlag } from "../column-flag.js";
import type { AxisChannels, Channel } from "../columns.js";
import { quantile, sampleOf } from "../statistics.js";
import { describeColumn } from "../table/table.js";
import { parseUnit } from "../units.js";

/** m: no plate or beam reaches this far from its centre. */
export const LARGEST_POSITION = 1.5;
/** rad: a plate this steep has lost its ball. */
export const LARGEST_ANGLE = 1;
/** rad: a servo horn turns no further. */
export const LARGEST_TILT_COMMAND = Math.PI / 2;

/** The size that all but a few of the values stay within. */
export function reach(values: Float64Array): number {
  return quantile(sampleOf(values).map(Math.abs), 0.98);
}

/** For positions whose `reach` is too large to be metres. */
export function likelyLengthUnit(size: number): "cm" | "mm" {
  return size > 50 ? "mm" : "cm";
}

/** Stops at values that cannot be in SI units. */
export function questionSizes(
  file: string,
  { s, alpha, u }: AxisChannels,
  warn: (warning: string) => void,
): void {
  const refuse = (doubt: string | undefined): void => {
    if (doubt) throw new InputError(`${file}: ${doubt}`);
  };
  refuse(doubtSize(s, LARGEST_POSITION, "metres", likelyLengthUnit(reach(s.values))));
  if (alpha) {
    refuse(doubtSize(alpha, LARGEST_ANGLE, "radians", "deg"));
    return;
  }

  const angleFlag = columnFlag(u.name.replace("u", "alpha"), "SOURCE");
  const needsAngle = `A motor current needs the plate's angle beside it: ${angleFlag}.`;
  if (u.dimension === "current") refuse(`${describeColumn(u.column)} is a current. ${needsAngle}`);
  const doubt = doubtSize(u, LARGEST_TILT_COMMAND, "a tilt in radians", "deg");
  if (!u.origin.scaledByHand) refuse(doubt && `${doubt} ${needsAngle}`);
  else if (doubt) {
    warn(
      `${u.name} reaches ${reach(u.values).toPrecision(3)} with the given scale, which is too much for a tilt ` +
        "in radians. Check the scale, and that the command was logged after saturation.",
    );
  }
}

function doubtSize(channel: Channel, largest: number, what: string, likely: string): string | undefined {
  const { name, column, values, origin } = channel;
  const size = reach(values);
  if (!(size > largest)) return undefined;
  const flag = (scaling: number | string): string => columnFlag(name, column.position, scaling);
  const scale = parseUnit(likely)?.scale ?? 1;
  const unitHelps = origin.scale === 1 && size * scale <= largest;
  const spelled = origin.stated ? `${flag(rounded(scale, 4))} if it is ${likely}` : flag(likely);
  return (
    `${describeColumn(column)} gives ${name} up to ${rounded(size, 3)}, which cannot be ${what}. ` +
    (unitHelps
      ? `Give its unit, such as ${spelled}, or for raw counts ${flag("SCALE:ZERO")}.`
      : `Give the size of one count and the count in the middle, as ${flag("SCALE:ZERO")}${ifOffered(`, or ${action("inspect")} to guess them`)}.`)
  );
}

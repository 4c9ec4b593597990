// The form has sizes in mm, angles in degrees and shares in percent. The file has m, rad and plain factors.
import { isAllowed, withUnit } from "../../../../shared/settings-checks.js";
import { isServoRig, NO_PIN, SETTINGS, type Settings } from "../../../../shared/settings.js";
import { DEGREE } from "../../../angles.js";
import { unquoted } from "../../../files/typed-values.js";
import { readingsOf, slipAdvice, unitOf, type UserUnit } from "../../../files/unit-slips.js";
import { rounded } from "../../../rounding.js";
import { choiceWords, type FormKey } from "./words.js";

export interface Scale {
  unit?: UserUnit;
  /** One of that unit, in the file's. */
  size: number;
  /** The significant digits to show. The file gets one more, so that what was typed comes back the same. */
  digits: number;
}

const SCALES: Partial<Record<UserUnit, Scale>> = {
  m: { unit: "mm", size: 0.001, digits: 6 },
  rad: { unit: "°", size: DEGREE, digits: 4 },
  "rad/s": { unit: "°/s", size: DEGREE, digits: 4 },
  share: { unit: "%", size: 0.01, digits: 6 },
};

export function scaleOf(key: FormKey, settings: Settings): Scale {
  const own = unitOf(SETTINGS[key]);
  const unit = own !== "A or rad" ? own : isServoRig(settings) ? "rad" : "A";
  // A bandwidth is no angle.
  return (unit && key !== "tilt.bandwidth" && SCALES[unit]) || { unit, size: 1, digits: 7 };
}

/** What a box shows for a value of the file. */
export function toBox(value: unknown, { size, digits }: Scale): string {
  return typeof value === "number"
    ? String(rounded(value / size, digits))
    : typeof value === "string"
      ? value
      : "";
}

/** The file's value for what is in a box, which may name a unit of its own. What is no number stays as it is. */
export function fromBox(text: string, { unit, size, digits }: Scale): number | string {
  const bare = unquoted(text);
  const amount = typeof bare === "number" ? bare : unit && readingsOf(text.trim(), unit).at(0)?.meant;
  return amount !== undefined && Number.isFinite(amount) ? rounded(amount * size, digits + 1) : text;
}

/** The range in the box's unit, and the likely cure. `fromFile` says that the value was typed in the file's unit. */
export function rangeProblem(
  key: FormKey,
  value: unknown,
  scale: Scale,
  fromFile: boolean,
): string | undefined {
  const setting = SETTINGS[key];
  if (isAllowed(setting, value)) return undefined;
  if ("choices" in setting || setting.pin) return "The file's value is not one of these. Choose one.";
  const { unit, size } = scale;
  const tenths = (amount: number): number => rounded((10 * amount) / size, 9);
  const [low, high] =
    size === 1
      ? [setting.low, setting.high]
      : [Math.ceil(tenths(setting.low)) / 10, Math.floor(tenths(setting.high)) / 10];
  const fileUnit = fromFile ? unitOf(setting) : undefined;
  const slip = fileUnit && readingsOf(value, fileUnit).find(({ meant }) => isAllowed(setting, meant));
  const cure = slip
    ? `Write ${toBox(slip.meant, scale)} for ${slip.words}`
    : unit && slipAdvice(unquoted(toBox(value, scale)), unit, (amount) => isAllowed(setting, amount * size));
  const kind = setting.field === "f32" ? "number" : "whole number";
  return `Give a ${kind} from ${low} to ${withUnit(high, unit)}.${cure ? ` ${cure}.` : ""}`;
}

/** A setting's value, as the form shows it. */
export function valueWords(key: FormKey, settings: Settings): string {
  const value = settings[key];
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "string") return choiceWords(key, value);
  if (SETTINGS[key].pin) return value === NO_PIN ? "none" : String(value);
  const scale = scaleOf(key, settings);
  return withUnit(Number(toBox(value, scale)), scale.unit);
}

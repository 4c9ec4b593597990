import { isConvex } from "./corner-map.js";
import { AXES } from "./gains.js";
import { stretchOf } from "./lens.js";
import {
  commandLimit,
  cornerPixels,
  isPin,
  isServoRig,
  lensOf,
  NO_PIN,
  type Setting,
  SETTING_KEYS,
  type SettingKey,
  SETTINGS,
  type Settings,
} from "./settings.js";

/** The values that a setting takes, in words. */
export function allowedValues(setting: Setting): string {
  if ("choices" in setting) return `one of ${setting.choices.join(", ")}`;
  const kind = setting.field === "f32" ? "a number" : "a whole number";
  return `${kind} from ${setting.low} to ${setting.high}${setting.optional ? ", or none" : ""}`;
}

function isAllowed(setting: Setting, value: unknown): boolean {
  if ("choices" in setting) return setting.choices.some((choice) => choice === value);
  if (typeof value !== "number") return false;
  if (setting.optional && value === NO_PIN) return true;
  if (setting.field !== "f32" && !Number.isInteger(value)) return false;
  const stored = Math.fround(value);
  return stored >= Math.fround(setting.low) && stored <= Math.fround(setting.high);
}

function pinsInUse(settings: Settings): SettingKey[] {
  const kind = settings["motors.kind"];
  const unused =
    kind === "servo" ? ["encoders.", "enablePin", "directionPin"] : kind === "escon" ? ["directionPin"] : [];
  return SETTING_KEYS.filter(
    (key) => isPin(key) && settings[key] !== NO_PIN && !unused.some((part) => key.includes(part)),
  );
}

function motorProblem(settings: Settings): string | undefined {
  const kind = settings["motors.kind"];
  const hz = settings["motors.hz"];
  if (commandLimit(settings) > settings["motors.fullScale"]) {
    return `limits.${kind === "servo" ? "angle" : "current"} must not be above motors.fullScale`;
  }
  if (kind === "servo" && (hz < 40 || hz > 333)) return "motors.hz must be from 40 to 333 for servos";
  if (kind !== "escon") return undefined;
  if (hz > 5000) return "motors.hz must be at most 5000 for an ESCON";
  const missing = pinsInUse(settings).filter((key) => key.includes("enablePin")).length < AXES.length;
  return missing ? "motors.enablePin1 and motors.enablePin2 are needed for an ESCON" : undefined;
}

/** Names the first setting that is out of bounds or at odds with another, or nothing if all are sound. */
export function settingsProblem(settings: Settings): string | undefined {
  const wrong = SETTING_KEYS.find((key) => !isAllowed(SETTINGS[key], settings[key]));
  if (wrong) return `${wrong} must be ${allowedValues(SETTINGS[wrong])}`;
  const pins = pinsInUse(settings);
  for (const key of pins) {
    const first = pins.find((other) => settings[other] === settings[key]);
    if (first !== key) return `${key} must not be the same pin as ${String(first)}`;
  }
  if (settings["calibration.stage"] === "done" && !isConvex(cornerPixels(settings))) {
    return "calibration's four corners must go round the plate";
  }
  // With unknown signs, the damper would drive the motor on.
  if (
    settings["calibration.softBelt"] &&
    (settings["calibration.stage"] === "none" || isServoRig(settings))
  ) {
    return "calibration.softBelt needs current-driven motors that setup has matched to their encoders";
  }
  const lens = lensOf(settings);
  const stretches = cornerPixels(settings).map(([column, row]) =>
    stretchOf(lens, column - lens.column, row - lens.row),
  );
  if (!stretches.every((stretch) => stretch > 0.5 && stretch < 2)) {
    return "calibration.lens.barrel must not halve or double a corner's distance from the lens's centre";
  }
  return motorProblem(settings);
}

import { isConvex } from "./corner-map.js";
import { stretchOf } from "./lens.js";
import { commandLimit, stepperScale, tiltReach } from "./mixing.js";
import { armsOf, hasSteppers, isMixed, sharedPin } from "./parts.js";
import {
  cornerPixels,
  isServoRig,
  lensOf,
  NO_PIN,
  type Setting,
  SETTING_KEYS,
  SETTINGS,
  type Settings,
  TUNING_KEYS,
  usesAny,
} from "./settings.js";

const MIN_PULSE_RANGE_US = 100;
/** In a stepper's travel. A cycle is four full steps. */
const MIN_CYCLES = 5;
const MAX_PULSES_PER_SECOND = 100_000;

/** An amount and its unit, such as `40 ms` or `70°`. */
export function withUnit(amount: number, unit?: string): string {
  return unit === undefined ? `${amount}` : `${amount}${"°%".includes(unit[0]) ? "" : " "}${unit}`;
}

/** The values that a setting takes, in words. */
export function allowedValues(setting: Setting): string {
  if ("choices" in setting) return `one of ${setting.choices.join(", ")}`;
  const kind = setting.field === "f32" ? "a number" : "a whole number";
  return `${kind} from ${setting.low} to ${withUnit(setting.high, setting.unit)}${setting.optional ? ", or none" : ""}`;
}

export function isAllowed(setting: Setting, value: unknown): boolean {
  if ("choices" in setting) return setting.choices.some((choice) => choice === value);
  if (typeof value !== "number") return false;
  if (setting.optional && value === NO_PIN) return true;
  if (setting.field !== "f32" && !Number.isInteger(value)) return false;
  const stored = Math.fround(value);
  return stored >= Math.fround(setting.low) && stored <= Math.fround(setting.high);
}

function stepperProblem(settings: Settings): string | undefined {
  const { perDegree, travel, cycle } = stepperScale(settings);
  const switches = armsOf(settings).filter((arm) => settings[`steppers.switchPin${arm}`] !== NO_PIN).length;
  if (switches > 0 && switches < armsOf(settings).length)
    return "steppers.switchPin must be given for every stepper, or be none for all";
  if (travel < MIN_CYCLES * cycle)
    return `steppers.travel must be at least ${Math.ceil((MIN_CYCLES * cycle) / perDegree)}° for this motor`;
  return settings["steppers.speed"] * perDegree > MAX_PULSES_PER_SECOND
    ? `steppers.speed must be at most ${Math.floor(MAX_PULSES_PER_SECOND / perDegree)}°/s with ${settings["steppers.microsteps"]} microsteps`
    : undefined;
}

function partsProblem(settings: Settings): string | undefined {
  const narrow = armsOf(settings).find(
    (arm) => settings[`servos.maxPulse${arm}`] - settings[`servos.minPulse${arm}`] < MIN_PULSE_RANGE_US,
  );
  if (narrow)
    return `servos.maxPulse${narrow} must be at least ${MIN_PULSE_RANGE_US} µs above servos.minPulse${narrow}`;
  if (!isMixed(settings)) return undefined;
  if (!isServoRig(settings))
    return "motors.kind must be servo or stepper for more than two motors, a round plate or one with no rim";
  const reach = tiltReach(settings);
  if (settings["calibration.stage"] === "done" && !(reach > 0 && reach < Infinity))
    return "calibration's arms must be able to tilt the plate every way from level";
  return hasSteppers(settings) ? stepperProblem(settings) : undefined;
}

function motorProblem(settings: Settings): string | undefined {
  const kind = settings["motors.kind"];
  const hz = settings["motors.hz"];
  if (!isMixed(settings) && commandLimit(settings) > settings["motors.fullScale"]) {
    return `limits.${isServoRig(settings) ? "angle" : "current"} must not be above motors.fullScale`;
  }
  if (kind === "servo" && (hz < 40 || hz > 333)) return "motors.hz must be from 40 to 333 for servos";
  if (kind !== "escon") return undefined;
  if (hz > 5000) return "motors.hz must be at most 5000 for an ESCON";
  const missing = settings["motors.enablePin1"] === NO_PIN || settings["motors.enablePin2"] === NO_PIN;
  return missing ? "motors.enablePin1 and motors.enablePin2 are needed for an ESCON" : undefined;
}

function tuningProblem(settings: Settings): string | undefined {
  const feel = settings["tuning.feel"];
  if (feel === "unchanged" && usesAny(settings, TUNING_KEYS))
    return "tuning.feel must be custom for tuning's weights to count";
  return feel === "custom" && settings["tuning.onError"] === 0
    ? "tuning.onError must be above 0 when tuning.feel is custom"
    : undefined;
}

/** Names the first setting that is out of bounds or at odds with another, or nothing if all are sound. */
export function settingsProblem(settings: Settings): string | undefined {
  const wrong = SETTING_KEYS.find((key) => !isAllowed(SETTINGS[key], settings[key]));
  if (wrong) return `${wrong} must be ${allowedValues(SETTINGS[wrong])}`;
  const shared = sharedPin(settings);
  if (shared) return `${shared[1]} must not be the same pin as ${shared[0]}`;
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
  return partsProblem(settings) ?? motorProblem(settings) ?? tuningProblem(settings);
}

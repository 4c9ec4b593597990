// Which parts a rig's settings name, and so which of the other settings count.
import {
  type ArmNumber,
  ARMS,
  isPin,
  isServoRig,
  NO_PIN,
  PART_KEYS,
  SETTING_KEYS,
  type SettingKey,
  type Settings,
  usesAny,
} from "./settings.js";

const ARM_COUNTS = Object.freeze({ "two-axis": 2, "three-arm": 3, stewart: 6 });
const FIRST_CAMERAS = Object.freeze(["text", "pixy2", "huskylens"]);

export type SensorKind = Settings["camera.kind"] | "touch";

export function sensorKind(settings: Settings): SensorKind {
  return settings["sensor.kind"] === "touch" ? "touch" : settings["camera.kind"];
}

/** The numbers of the rig's motors. */
export function armsOf(settings: Settings): ArmNumber[] {
  return ARMS.slice(0, ARM_COUNTS[settings["mechanism.kind"]]);
}

export function hasSteppers(settings: Settings): boolean {
  return settings["motors.kind"] === "stepper";
}

/** Whether the steppers find their zero from switches. */
export function hasSwitches(settings: Settings): boolean {
  return hasSteppers(settings) && settings["steppers.switchPin1"] !== NO_PIN;
}

/**
 * Whether setup goes by the plate's corners, as it can for two motors under a rectangle with a rim. Servos under a
 * touch panel are measured as arms: such a plate is small, and there is no lens to find.
 */
export function isGimbal(settings: Settings): boolean {
  return (
    settings["mechanism.kind"] === "two-axis" &&
    !hasSteppers(settings) &&
    !(isServoRig(settings) && sensorKind(settings) === "touch") &&
    settings["plate.shape"] === "rectangle" &&
    settings["plate.rim"]
  );
}

/** Whether the arms follow a mixing that setup has measured, with the rig's lag. Only a gimbal can do without. */
export function isMixed(settings: Settings): boolean {
  return !isGimbal(settings) || settings["calibration.lag"] > 0;
}

/** Whether the rig has a part that firmware before 0.3.0, and the host program of that time, do not know. */
export function hasLaterParts(settings: Settings): boolean {
  return (
    usesAny(settings, PART_KEYS) || hasSteppers(settings) || !FIRST_CAMERAS.includes(settings["camera.kind"])
  );
}

/** Whether a setting means anything for this rig's parts. */
export function applies(key: SettingKey, settings: Settings): boolean {
  const has = (...parts: string[]): boolean => parts.some((part) => key.includes(part));
  const arm = ARMS.find((number) => key.endsWith(`${number}`) || has(`arm${number}.`));
  const sensor = sensorKind(settings);
  const steppers = hasSteppers(settings);
  if (arm !== undefined && !armsOf(settings).includes(arm)) return false;
  if (has("tuning.on")) return settings["tuning.feel"] === "custom";
  if (has("tuning.")) return settings["tuning.feel"] !== "unchanged";
  if (key === "camera.delayMs") return sensor !== "touch";
  if (key === "loop.calmAtRest") return isServoRig(settings);
  if (has("camera.")) return sensor !== "touch" && (sensor !== "host" || key === "camera.kind");
  if (has("touch.")) return sensor === "touch";
  if (has("steppers.", ".reversed")) return steppers;
  if (has("servos.")) return settings["motors.kind"] === "servo";
  if (has("pwmPin", "motors.hz")) return !steppers;
  if (has("encoders.", "enablePin", "directionPin", "limits.current", "tilt.bandwidth"))
    return !isServoRig(settings);
  if (has("calibration.arm", "calibration.lag")) return isMixed(settings);
  if (has("fullScale")) return isGimbal(settings);
  if (has("Crossed", "calibration.x.", "calibration.y.")) return !isMixed(settings);
  return key !== "plate.depth" || settings["plate.shape"] !== "round";
}

/** The settings that name a pin which the firmware will open. */
export function pinsInUse(settings: Settings): SettingKey[] {
  const escon = settings["motors.kind"] === "escon";
  return SETTING_KEYS.filter(
    (key) =>
      isPin(key) &&
      settings[key] !== NO_PIN &&
      applies(key, settings) &&
      !(escon && key.includes("directionPin")),
  );
}

// Which parts a rig's settings name, and so which of the other settings count.
import type { Part } from "./setting-row.js";
import {
  type ArmNumber,
  ARMS,
  isServoRig,
  NO_PIN,
  PART_KEYS,
  SETTING_KEYS,
  type SettingKey,
  SETTINGS,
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

export type BoardKind = Settings["board.kind"];
type OnBoard = Pick<Settings, "board.kind">;

/** Whether the control loop runs on a PC or a Pi, and reaches the motors through a port. */
export function runsOnComputer(settings: OnBoard): boolean {
  return settings["board.kind"] !== "pico";
}

/** Whether the owner's own program or sketch places the motors, and perhaps reads the sensor. */
export function speaksLines(settings: OnBoard): boolean {
  return settings["board.kind"] === "program" || settings["board.kind"] === "lines";
}

/** Whether the sightings reach the loop by way of a computer, so that the rig is blind without that. */
export function seesThroughComputer(settings: Settings): boolean {
  return runsOnComputer(settings) || sensorKind(settings) === "host";
}

/** Whether the firmware makes step pulses. Steppers behind a port only take places, as servos do. */
export function hasSteppers(settings: Settings): boolean {
  return settings["motors.kind"] === "stepper" && !runsOnComputer(settings);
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

/** Whether the arms follow a mixing that setup measures. Only a gimbal can do without. */
export function isMixed(settings: Settings): boolean {
  return !isGimbal(settings) || settings["calibration.asArms"];
}

/** Whether the rig has a part that firmware 0.1.0, and the host program of that time, do not know. */
export function hasLaterParts(settings: Settings): boolean {
  return (
    usesAny(settings, PART_KEYS) || hasSteppers(settings) || !FIRST_CAMERAS.includes(settings["camera.kind"])
  );
}

const onPico = (settings: Settings): boolean => !runsOnComputer(settings);
const hasPwm = (settings: Settings): boolean => !hasSteppers(settings) && !speaksLines(settings);

const HAS_PART: Readonly<Record<Part, (settings: Settings) => boolean>> = Object.freeze({
  rig: () => true,
  pico: onPico,
  computer: runsOnComputer,
  lines: speaksLines,
  rectangle: (settings) => settings["plate.shape"] === "rectangle",
  joystick: onPico,
  "sensor-choice": (settings) => onPico(settings) || speaksLines(settings),
  camera: (settings) => sensorKind(settings) !== "touch",
  "uart-camera": (settings) => sensorKind(settings) !== "touch" && !seesThroughComputer(settings),
  touch: (settings) => sensorKind(settings) === "touch" && onPico(settings),
  pwm: hasPwm,
  "pwm-rate": (settings) => hasPwm(settings) && settings["board.kind"] !== "firmata",
  "current-motors": (settings) => !isServoRig(settings),
  "pwm-direction": (settings) => settings["motors.kind"] === "pwm-direction",
  "position-motors": isServoRig,
  servos: (settings) => settings["motors.kind"] === "servo" && !speaksLines(settings),
  "resting-arms": (settings) => isServoRig(settings) && !hasSteppers(settings),
  steppers: hasSteppers,
  gimbal: isGimbal,
  axes: (settings) => !isMixed(settings),
  mixing: isMixed,
  feel: (settings) => settings["tuning.feel"] !== "unchanged",
  "custom-feel": (settings) => settings["tuning.feel"] === "custom",
});

/** Whether a setting means anything for this rig's parts. */
export function applies(key: SettingKey, settings: Settings): boolean {
  const { part, arm = 1 } = SETTINGS[key];
  return arm <= ARM_COUNTS[settings["mechanism.kind"]] && HAS_PART[part](settings);
}

/** The settings that name a pin which the firmware will open. */
export function pinsInUse(settings: Settings): SettingKey[] {
  return SETTING_KEYS.filter(
    (key) => SETTINGS[key].pin && settings[key] !== NO_PIN && applies(key, settings),
  );
}

/** The first two settings that name one pin, in the table's order. */
export function sharedPin(settings: Settings): [SettingKey, SettingKey] | undefined {
  const keys = pinsInUse(settings);
  const pins = keys.map((key) => settings[key]);
  const later = pins.findIndex((pin, i) => pins.indexOf(pin) < i);
  return later < 0 ? undefined : [keys[pins.indexOf(pins[later])], keys[later]];
}

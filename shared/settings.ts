import type { Field } from "./blob.js";
import { CORNERS, type Point } from "./corner-map.js";
import { MAX_STEP_MS, MIN_STEP_MS } from "./gains.js";
import type { Lens } from "./lens.js";
import { PATHS } from "./paths.js";

export interface NumberSetting {
  readonly field: Field;
  readonly initial: number;
  readonly low: number;
  readonly high: number;
  /** Whether `NO_PIN` is allowed too. */
  readonly optional?: boolean;
}

export interface ChoiceSetting<Choice = string | boolean> {
  readonly initial: Choice;
  readonly choices: readonly Choice[];
}

export type Setting = NumberSetting | ChoiceSetting;

export const NO_PIN = 255;

const real = (initial: number, low: number, high: number): NumberSetting => ({
  field: "f32",
  initial,
  low,
  high,
});
const whole = (initial: number, low: number, high: number): NumberSetting => ({
  field: "u16",
  initial,
  low,
  high,
});
const pin = (initial: number): NumberSetting => ({ field: "u8", initial, low: 0, high: 47 });
const optionalPin = (initial: number): NumberSetting => ({ ...pin(initial), optional: true });
const pixel = (): NumberSetting => real(0, -1e4, 1e4);
const weight = (): NumberSetting => real(0, 0, 1e9);
const flag = (initial = false): ChoiceSetting<boolean> => ({ initial, choices: [false, true] });
const choice = <const Choice extends string>(
  choices: readonly Choice[],
  initial = choices[0],
): ChoiceSetting<Choice> => ({ initial, choices });

/** From the calmest motors to the closest tracking. */
export const FEELS = Object.freeze(["softest", "soft", "normal", "hard", "hardest"] as const);

/** The numbers of a mechanism's servos or steppers. */
export const ARMS = Object.freeze([1, 2, 3, 4, 5, 6] as const);
export type ArmNumber = (typeof ARMS)[number];

/** One setting for each arm, with the arm's number between `before` and `after`. */
function perArm<Before extends string, After extends string, Value extends Setting>(
  before: Before,
  after: After,
  setting: (arm: ArmNumber) => Value,
): Record<`${Before}${ArmNumber}${After}`, Value> {
  const entries = ARMS.map((arm) => [`${before}${arm}${after}`, setting(arm)]);
  return Object.fromEntries(entries) as Record<`${Before}${ArmNumber}${After}`, Value>;
}

/**
 * Every setting, with its default and bounds, in the order of the blob. Stored blobs must stay readable:
 * add a setting or a choice at the end only. The rig file explains each one.
 */
export const SETTINGS = Object.freeze({
  "loop.stepMs": whole(40, MIN_STEP_MS, MAX_STEP_MS),
  "loop.atPowerUp": choice(["idle", "track"]),
  "loop.path": choice(PATHS, "rectangle"),
  "plate.width": real(1, 0.05, 3),
  "plate.depth": real(1, 0.05, 3),
  "camera.kind": choice(["text", "pixy2", "huskylens", "host", "huskylens2", "pixy"]),
  "camera.baud": real(115200, 9600, 1e6),
  "camera.transmitPin": pin(0),
  "camera.receivePin": pin(1),
  "motors.kind": choice(["escon", "pwm-direction", "servo", "stepper"]),
  "motors.fullScale": real(20, 0.01, 200),
  "motors.hz": whole(1000, 10, 50000),
  "motors.pwmPin1": pin(6),
  "motors.enablePin1": optionalPin(7),
  "motors.directionPin1": pin(8),
  "motors.pwmPin2": pin(10),
  "motors.enablePin2": optionalPin(11),
  "motors.directionPin2": pin(12),
  "encoders.countsPerTurn": real(65536, 2000, 1e7),
  "encoders.aPin1": pin(2),
  "encoders.bPin1": pin(3),
  "encoders.aPin2": pin(4),
  "encoders.bPin2": pin(5),
  "panel.buttonPin": optionalPin(14),
  "panel.stopPin": optionalPin(15),
  "panel.ledPin": optionalPin(25),
  "panel.joystickXPin": optionalPin(NO_PIN),
  "panel.joystickYPin": optionalPin(NO_PIN),
  "limits.current": real(20, 0.01, 200),
  "limits.angle": real(0.24, 0.05, 0.6),
  "limits.rate": real(1.5, 0.5, 20),
  "limits.lateMs": whole(20, 5, 1000),
  "tilt.bandwidth": real(8, 2, 20),
  "tilt.shake": real(1, 0.1, 2),
  "calibration.stage": choice(["none", "motors", "done"]),
  "calibration.motorsCrossed": flag(),
  "calibration.encodersCrossed": flag(),
  "calibration.x.motorReversed": flag(),
  "calibration.x.encoderReversed": flag(),
  "calibration.x.level": real(0, -0.3, 0.3),
  "calibration.x.span": real(0, 0, 2),
  "calibration.x.response": real(1, 1e-4, 1e5),
  "calibration.y.motorReversed": flag(),
  "calibration.y.encoderReversed": flag(),
  "calibration.y.level": real(0, -0.3, 0.3),
  "calibration.y.span": real(0, 0, 2),
  "calibration.y.response": real(1, 1e-4, 1e5),
  "calibration.frontLeft.column": pixel(),
  "calibration.frontLeft.row": pixel(),
  "calibration.frontRight.column": pixel(),
  "calibration.frontRight.row": pixel(),
  "calibration.backRight.column": pixel(),
  "calibration.backRight.row": pixel(),
  "calibration.backLeft.column": pixel(),
  "calibration.backLeft.row": pixel(),
  "calibration.lens.column": pixel(),
  "calibration.lens.row": pixel(),
  "calibration.lens.barrel": real(0, -1, 1),
  "calibration.softBelt": flag(),
  "plate.shape": choice(["rectangle", "round"]),
  "plate.rim": flag(true),
  "sensor.kind": choice(["camera", "touch"]),
  "touch.xPlusPin": pin(26),
  "touch.xMinusPin": pin(20),
  "touch.yPlusPin": pin(27),
  "touch.yMinusPin": pin(21),
  "touch.settleUs": whole(50, 5, 500),
  "touch.pressure": real(3, 0.5, 90),
  "mechanism.kind": choice(["two-axis", "three-arm", "stewart"]),
  "motors.pwmPin3": pin(7),
  "motors.pwmPin4": pin(8),
  "motors.pwmPin5": pin(9),
  "motors.pwmPin6": pin(11),
  ...perArm("servos.minPulse", "", () => whole(1000, 400, 2600)),
  ...perArm("servos.maxPulse", "", () => whole(2000, 400, 2600)),
  ...perArm("servos.rest", "", () => choice(["stays", "min", "max"])),
  ...perArm("steppers.stepPin", "", (arm) => pin(2 * arm)),
  ...perArm("steppers.directionPin", "", (arm) => pin(2 * arm + 1)),
  ...perArm("steppers.switchPin", "", () => optionalPin(NO_PIN)),
  "steppers.enablePin": optionalPin(22),
  "steppers.enableLevel": choice(["low", "high"]),
  "steppers.stepsPerTurn": whole(200, 20, 4096),
  "steppers.microsteps": whole(16, 1, 256),
  "steppers.travel": real(70, 10, 36000),
  "steppers.speed": real(400, 20, 20000),
  "steppers.acceleration": real(10000, 200, 1e6),
  "calibration.lag": real(0, 0, 1),
  ...perArm("calibration.arm", ".x", () => real(0, -1000, 1000)),
  ...perArm("calibration.arm", ".y", () => real(0, -1000, 1000)),
  ...perArm("calibration.arm", ".level", () => real(0, -1, 1)),
  ...perArm("calibration.arm", ".reversed", () => flag()),
  "tuning.feel": choice(["unchanged", "custom", ...FEELS]),
  "tuning.onError": weight(),
  "tuning.onSpeed": weight(),
  "tuning.onTilt": weight(),
  "tuning.onTiltRate": weight(),
  "tuning.onCommand": weight(),
  "camera.delayMs": whole(0, 0, 500),
  "loop.keepLearning": flag(true),
  "loop.calmAtRest": flag(true),
});

export type SettingKey = keyof typeof SETTINGS;
export type Settings = { [Key in SettingKey]: (typeof SETTINGS)[Key]["initial"] };
export const SETTING_KEYS = Object.freeze(Object.keys(SETTINGS) as SettingKey[]);

/** The settings that version 1 of the blob, and the firmware that reads no other, lack. */
export const LATER_KEYS = Object.freeze(SETTING_KEYS.slice(SETTING_KEYS.indexOf("calibration.lens.column")));

/** The settings for all parts but a camera and two motors under a rectangle with a rim. */
export const PART_KEYS = Object.freeze(
  SETTING_KEYS.slice(SETTING_KEYS.indexOf("plate.shape"), SETTING_KEYS.indexOf("tuning.feel")),
);

/** How gains are to be learned. Firmware before 0.5.0 lacks these. */
export const TUNING_KEYS = Object.freeze(
  SETTING_KEYS.slice(SETTING_KEYS.indexOf("tuning.feel"), SETTING_KEYS.indexOf("camera.delayMs")),
);

/** The camera's delay, and what tracking adds to the gains. Firmware before 0.7.0 lacks these. */
export const TRACKING_KEYS = Object.freeze(SETTING_KEYS.slice(SETTING_KEYS.indexOf("camera.delayMs")));

/** Builds settings from each key's value, which `settingsProblem` has yet to check. */
export function settingsFrom(valueOf: (key: SettingKey, setting: Setting) => unknown): Settings {
  return Object.fromEntries(SETTING_KEYS.map((key) => [key, valueOf(key, SETTINGS[key])])) as Settings;
}

export function defaultSettings(): Settings {
  return settingsFrom((_, { initial }) => initial);
}

export function isPin(key: SettingKey): boolean {
  return key.includes("Pin");
}

export function isCalibration(key: SettingKey): boolean {
  return key.startsWith("calibration.");
}

/** Whether the command is the plate's tilt, as it is with RC servos and with steppers, and not a current. */
export function isServoRig(settings: Settings): boolean {
  return settings["motors.kind"] === "servo" || settings["motors.kind"] === "stepper";
}

/** How far the ball can roll from the centre along x and y, in m. */
export function halfWidths(settings: Settings): Point {
  const depth = settings[settings["plate.shape"] === "round" ? "plate.width" : "plate.depth"];
  return [settings["plate.width"] / 2, depth / 2];
}

export function cornerPixels(settings: Settings): Point[] {
  return CORNERS.map((corner) => [
    settings[`calibration.${corner}.column`],
    settings[`calibration.${corner}.row`],
  ]);
}

export function lensOf(settings: Settings): Lens {
  return {
    column: settings["calibration.lens.column"],
    row: settings["calibration.lens.row"],
    barrel: settings["calibration.lens.barrel"],
  };
}

/** Whether any of these settings is not at its default. */
export function usesAny(settings: Settings, keys: readonly SettingKey[]): boolean {
  return keys.some((key) => settings[key] !== SETTINGS[key].initial);
}

import { CORNERS, type Point } from "./corner-map.js";
import { MAX_STEP_MS, MIN_STEP_MS } from "./gains.js";
import type { Lens } from "./lens.js";
import { PATHS } from "./paths.js";
import {
  adjustable,
  ARMS,
  choice,
  flag,
  hardware,
  measured,
  optionalPin,
  perArm,
  pin,
  real,
  type Setting,
  under,
  whole,
} from "./setting-row.js";

export { type ArmNumber, ARMS, NO_PIN, type Setting } from "./setting-row.js";

/** From the calmest motors to the closest tracking. */
export const FEELS = Object.freeze(["softest", "soft", "normal", "hard", "hardest"] as const);

const AXIS = Object.freeze({
  motorReversed: measured("axes", flag(), "Whether this axis's motor turns the other way."),
  encoderReversed: measured("axes", flag(), "Whether its encoder counts the other way."),
  level: measured("axes", real(0, -0.3, 0.3, "rad"), "The tilt at which the ball stays put."),
  span: measured("axes", real(0, 0, 2, "rad"), "The tilt from one stop to the other."),
  response: measured("axes", real(1, 1e-4, 1e5, "rad/s² per A"), "The motor's strength."),
});

const PIXEL = Object.freeze({
  column: measured("rig", real(0, -1e4, 1e4, "pixels"), "Where the sensor sees this point, across."),
  row: measured("rig", real(0, -1e4, 1e4, "pixels"), "The same, down."),
});

const SIGNAL_HELP = "Each motor's signal. Setup finds out what it tilts, and which way.";
const ENABLE_HELP = "High while the motor may have power. Fit a pull-down resistor.";
const DIRECTION_HELP = "The current's sign, for pwm-direction only.";
const ENCODER_HELP = "The A and B lines of two encoders, in any order. Setup matches them to the motors.";

/**
 * Every setting: its role, its part, its default, range and unit, and its help. The rig file and its errors come from
 * here. This is also the order of the blob, which must stay readable: add a setting or a choice at the end only.
 */
// prettier-ignore
export const SETTINGS = Object.freeze({
  "loop.stepMs": adjustable("rig", whole(40, MIN_STEP_MS, MAX_STEP_MS, "ms"),
    "The control step. Gains suit only the step that they were learned with."),
  "loop.atPowerUp": adjustable("pico", choice(["idle", "track"]),
    "With track, the plate starts to move by itself as soon as it has power."),
  "loop.path": adjustable("rig", choice(PATHS, "rectangle"), "The path that the button starts after power-up."),
  "plate.width": hardware("rig", real(1, 0.05, 3, "m"),
    "How far the ball's centre can roll from the left rim to the right one. A round plate's diameter."),
  "plate.depth": hardware("rectangle", real(1, 0.05, 3, "m"), "The same from front to back."),
  "camera.kind": hardware("camera", choice(["text", "pixy2", "huskylens", "host", "huskylens2", "pixy"]),
    "text is one line a picture on a UART, as the example scripts send it. host is the same lines, piped into ballplate."),
  "camera.baud": hardware("uart-camera", real(115200, 9600, 1e6, "baud"),
    "Set the camera to the same rate. Below 57600 it cannot send every picture."),
  "camera.transmitPin": hardware("uart-camera", pin("transmit", 0),
    "The board's TX, which goes to the camera's RX. Pins are GPIO numbers."),
  "camera.receivePin": hardware("uart-camera", pin("receive", 1), "The board's RX, which goes to the camera's TX."),
  "motors.kind": hardware("rig", choice(["escon", "pwm-direction", "servo", "stepper"]),
    "escon and pwm-direction are current controllers with encoders, servo is an RC servo, and stepper takes STEP and DIR."),
  "motors.fullScale": hardware("gimbal", real(20, 0.01, 200, "A or rad"),
    "The current in A at 90% duty (escon) or 100% (pwm-direction), or a servo's plate tilt in rad at its longest pulse."),
  "motors.hz": hardware("pwm-rate", whole(1000, 10, 50000, "Hz"),
    "The PWM frequency: 1000 suits an ESCON, 20000 most other drivers, and 50 a servo."),
  "motors.pwmPin1": hardware("pwm", pin("pwm", 6), SIGNAL_HELP),
  "motors.enablePin1": hardware("current-motors", optionalPin("output", 7), ENABLE_HELP),
  "motors.directionPin1": hardware("pwm-direction", pin("output", 8), DIRECTION_HELP),
  "motors.pwmPin2": hardware("pwm", pin("pwm", 10), SIGNAL_HELP),
  "motors.enablePin2": hardware("current-motors", optionalPin("output", 11), ENABLE_HELP),
  "motors.directionPin2": hardware("pwm-direction", pin("output", 12), DIRECTION_HELP),
  "encoders.countsPerTurn": hardware("current-motors", real(65536, 2000, 1e7),
    "Counts in one full turn of the plate: 4 × the encoder's lines × the gear ratio."),
  "encoders.aPin1": hardware("current-motors", pin("encoder", 2), ENCODER_HELP),
  "encoders.bPin1": hardware("current-motors", pin("encoder", 3), ENCODER_HELP),
  "encoders.aPin2": hardware("current-motors", pin("encoder", 4), ENCODER_HELP),
  "encoders.bPin2": hardware("current-motors", pin("encoder", 5), ENCODER_HELP),
  "panel.buttonPin": adjustable("pico", optionalPin("input", 14), "A push button to ground."),
  "panel.stopPin": adjustable("pico", optionalPin("input", 15),
    "An emergency stop that is normally closed to ground, so that a broken wire stops the rig too."),
  "panel.ledPin": adjustable("pico", optionalPin("led", 25),
    "25 is the Pico's own LED. A Pico W has none there, so wire one to another pin."),
  "panel.joystickXPin": adjustable("joystick", optionalPin("analog"),
    "An analog joystick, for visitors and for manual recording. A Pico has analog inputs on 26 to 28."),
  "panel.joystickYPin": adjustable("joystick", optionalPin("analog"), "Its other axis. The joystick needs both."),
  "limits.current": adjustable("current-motors", real(20, 0.01, 200, "A"),
    "The largest current. 70% of it must lift the plate off its stops."),
  "limits.angle": adjustable("rig", real(0.24, 0.05, 0.6, "rad"), "The largest tilt. Keep it inside the stops."),
  "limits.rate": adjustable("rig", real(1.5, 0.5, 20, "rad/s"),
    "A plate that turns faster trips; a servo's command is slowed to it."),
  "limits.lateMs": adjustable("pico", whole(20, 5, 1000, "ms"), "The rig trips if its loop runs this late."),
  "tilt.bandwidth": adjustable("current-motors", real(8, 2, 20, "rad/s"),
    "How briskly a current-driven plate is tilted without learned gains."),
  "tilt.shake": adjustable("rig", real(1, 0.1, 2), "How hard automatic recording shakes the plate."),
  "calibration.stage": measured("rig", choice(["none", "motors", "done"]),
    "This section is what setup found. Do not edit it."),
  "calibration.motorsCrossed": measured("axes", flag(), "Whether motor 1 tilts the plate along y."),
  "calibration.encodersCrossed": measured("axes", flag(), "Whether encoder 1 reads the tilt along y."),
  ...under("calibration.x", AXIS),
  ...under("calibration.y", AXIS),
  ...under("calibration.frontLeft", PIXEL),
  ...under("calibration.frontRight", PIXEL),
  ...under("calibration.backRight", PIXEL),
  ...under("calibration.backLeft", PIXEL),
  ...under("calibration.lens", PIXEL),
  "calibration.lens.barrel": measured("rig", real(0, -1, 1), "How much the lens bends the picture about that point."),
  "calibration.softBelt": measured("rig", flag(), "Whether a belt rings, so that the rig damps it."),
  "plate.shape": hardware("rig", choice(["rectangle", "round"]), "A round plate needs no depth."),
  "plate.rim": hardware("rig", flag(true),
    "Whether a rim stops the ball. With none, measure to where the ball falls, or the panel ends."),
  "sensor.kind": hardware("sensor-choice", choice(["camera", "touch"]), "A camera, or a 4-wire resistive touch panel."),
  "touch.xPlusPin": hardware("touch", pin("analog", 26),
    "One wire of the sheet that runs from left to right. Both plus pins must be analog: 26 to 28 on a Pico."),
  "touch.xMinusPin": hardware("touch", pin("output", 20), "That sheet's other wire."),
  "touch.yPlusPin": hardware("touch", pin("analog", 27), "One wire of the sheet that runs from front to back."),
  "touch.yMinusPin": hardware("touch", pin("output", 21),
    "Its other wire. Setup finds out which way round each pair is."),
  "touch.settleUs": adjustable("touch", whole(50, 5, 500, "µs"),
    "The wait before each reading. Long wires and filter capacitors need more."),
  "touch.pressure": adjustable("touch", real(3, 0.5, 90, "%"),
    "How firm a contact counts as the ball. Lower it if a light ball drops out."),
  "mechanism.kind": hardware("rig", choice(["two-axis", "three-arm", "stewart"]),
    "Two motors, three arms (with cranks or slides), or a Stewart platform's six."),
  ...perArm([3, 4, 5, 6], "motors.pwmPin", "", (arm) => hardware("pwm", pin("pwm", [7, 8, 9, 11][arm - 3]),
    SIGNAL_HELP)),
  ...perArm(ARMS, "servos.minPulse", "", () => hardware("servos", whole(1000, 400, 2600, "µs"),
    "Each servo's shortest pulse. The plate should be about level half way to the longest.")),
  ...perArm(ARMS, "servos.maxPulse", "", () => hardware("servos", whole(2000, 400, 2600, "µs"),
    "The longest. No mix of these ends may make the linkage bind.")),
  ...perArm(ARMS, "servos.rest", "", () => adjustable("resting-arms", choice(["stays", "min", "max"]),
    "Where each arm lies with no power: where it was left, or at one end. It starts gently from there.")),
  ...perArm(ARMS, "steppers.stepPin", "", (arm) => hardware("steppers", pin("step", 2 * arm),
    "Each driver's STEP. Setup finds out what each motor does, and which way it turns.")),
  ...perArm(ARMS, "steppers.directionPin", "", (arm) => hardware("steppers", pin("step", 2 * arm + 1),
    "Each driver's DIR.")),
  ...perArm(ARMS, "steppers.switchPin", "", () => hardware("steppers", optionalPin("input"),
    "A switch to ground that each arm closes at rest. With none, zero is the rest itself.")),
  "steppers.enablePin": hardware("steppers", optionalPin("output", 22),
    "All the drivers' enable pins. Fit a resistor that holds them off."),
  "steppers.enableLevel": hardware("steppers", choice(["low", "high"]),
    "The level that turns them on: low for an A4988, a DRV8825 or a TMC2209."),
  "steppers.stepsPerTurn": hardware("steppers", whole(200, 20, 4096), "The motor's full steps in a turn."),
  "steppers.microsteps": hardware("steppers", whole(16, 1, 256), "The microsteps that its driver is set to."),
  "steppers.travel": hardware("steppers", real(70, 10, 36000, "°"),
    "How far a motor may turn from rest. The plate should be about level half way."),
  "steppers.speed": adjustable("steppers", real(400, 20, 20000, "°/s"), "The top speed. Lower it if steps get lost."),
  "steppers.acceleration": adjustable("steppers", real(10000, 200, 1e6, "°/s²"),
    "The top acceleration. Lower it too if steps get lost."),
  "calibration.lag": measured("mixing", real(0, 0, 1, "s"), "From a command until the sensor shows it."),
  ...perArm(ARMS, "calibration.arm", ".x", () => measured("mixing", real(0, -1000, 1000, "per rad"),
    "How far the arm moves for a tilt along x. Its travel is from −1 to 1.")),
  ...perArm(ARMS, "calibration.arm", ".y", () => measured("mixing", real(0, -1000, 1000, "per rad"),
    "The same along y.")),
  ...perArm(ARMS, "calibration.arm", ".level", () => measured("mixing", real(0, -1, 1),
    "Where the arm is when the plate is level.")),
  ...perArm(ARMS, "calibration.arm", ".reversed", () => measured("steppers", flag(),
    "Whether its stepper turns the other way.")),
  "tuning.feel": adjustable("feel", choice(["unchanged", "custom", ...FEELS]),
    "The feel that gains are learned with. custom takes the weights below, and unchanged keeps what the rig has."),
  "tuning.onError": adjustable("custom-feel", real(0, 0, 1e9),
    "The cost of the ball's error. The first four weights are Q."),
  "tuning.onSpeed": adjustable("custom-feel", real(0, 0, 1e9), "The cost of the ball's speed."),
  "tuning.onTilt": adjustable("custom-feel", real(0, 0, 1e9), "The cost of the plate's tilt."),
  "tuning.onTiltRate": adjustable("custom-feel", real(0, 0, 1e9), "The cost of the tilt's rate."),
  "tuning.onCommand": adjustable("custom-feel", real(0, 0, 1e9), "The cost of the command, R."),
  "camera.delayMs": adjustable("camera", whole(0, 0, 500, "ms"),
    "How old a picture is when the rig gets the ball's place. With 0 it is guessed. Retrain after a change."),
  "loop.keepLearning": adjustable("rig", flag(true),
    "While it tracks, the rig learns away the error that repeats, as from a warped plate or another ball."),
  "loop.calmAtRest": adjustable("position-motors", flag(true),
    "The motors move less while the ball rests on its target."),
  "board.kind": hardware("computer", choice(["pico", "program", "lines", "firmata", "pca9685"]),
    "What the motors are wired to. With any but pico, the control loop runs on this computer."),
  "calibration.sensorScale": measured("lines", real(1, 1e-6, 1e6),
    "Sightings are multiplied by this, so that they are about as fine as pixels."),
});

export type SettingKey = keyof typeof SETTINGS;
export type Settings = { [Key in SettingKey]: (typeof SETTINGS)[Key]["initial"] } & {
  /** Whether setup measures each motor as an arm. No blob or rig file has this key: see `settingsFrom`. */
  "calibration.asArms": boolean;
};
export const SETTING_KEYS = Object.freeze(Object.keys(SETTINGS) as SettingKey[]);

/** The settings that version 1 of the blob, and the firmware that reads no other, lack. */
export const LATER_KEYS = Object.freeze(SETTING_KEYS.slice(SETTING_KEYS.indexOf("calibration.lens.column")));

/** The settings for all parts but a camera and two motors under a rectangle with a rim. */
export const PART_KEYS = Object.freeze(
  SETTING_KEYS.slice(SETTING_KEYS.indexOf("plate.shape"), SETTING_KEYS.indexOf("tuning.feel")),
);

/** How gains are to be learned. Firmware 0.1.0 lacks these. */
export const TUNING_KEYS = Object.freeze(
  SETTING_KEYS.slice(SETTING_KEYS.indexOf("tuning.feel"), SETTING_KEYS.indexOf("camera.delayMs")),
);

/** The camera's delay, what tracking adds to the gains, and the board. Firmware 0.5.0 lacks these. */
export const TRACKING_KEYS = Object.freeze(SETTING_KEYS.slice(SETTING_KEYS.indexOf("camera.delayMs")));

/**
 * Builds settings from each key's value, which `settingsProblem` has yet to check. Blobs and rig files mark a
 * calibration as arms only by having a lag, and firmware 0.5.0 goes by that. This reads the mark, and `storedValue`
 * writes it.
 */
export function settingsFrom(valueOf: (key: SettingKey, setting: Setting) => unknown): Settings {
  const settings = Object.fromEntries(
    SETTING_KEYS.map((key) => [key, valueOf(key, SETTINGS[key])]),
  ) as Settings;
  settings["calibration.asArms"] = settings["calibration.lag"] > 0;
  return settings;
}

/** The lag that is stored for arms whose own has yet to be measured. */
const STAND_IN_LAG_SECONDS = 0.02;

/** A setting's value, as a blob or a rig file holds it. */
export function storedValue(settings: Settings, key: SettingKey): Settings[SettingKey] {
  const unmeasured = key === "calibration.lag" && settings["calibration.asArms"] && settings[key] === 0;
  return unmeasured ? STAND_IN_LAG_SECONDS : settings[key];
}

export function defaultSettings(): Settings {
  return settingsFrom((_, { initial }) => initial);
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
  return keys.some((key) => storedValue(settings, key) !== SETTINGS[key].initial);
}

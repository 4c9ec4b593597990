// What the form calls each setting and each choice. Which settings there are, and all else about them, is in shared/settings.ts.
import type { BoardKind } from "../../../../shared/parts.js";
import { isServoRig, type SettingKey, SETTINGS, type Settings } from "../../../../shared/settings.js";
import { BOARD_WORDS, boardSpeaksLines, helpOn } from "../../../files/rig-boards.js";
import { isKey } from "../../../files/rig-entries.js";
import { PATH_WORDS } from "../../../report/rig-words.js";

/** Setup finds the others. */
export type FormKey = Exclude<SettingKey, `calibration.${string}`>;
/** A key without its motor's number. */
type StemOf<Key> = Key extends `${infer Stem}${1 | 2 | 3 | 4 | 5 | 6}` ? Stem : Key;
export type Stem = StemOf<FormKey>;

export const isFormKey = (key: string): key is FormKey => isKey(key) && SETTINGS[key].role !== "measured";
export const stemOf = (key: FormKey): Stem => key.replace(/\d$/, "") as Stem;
export const numberOf = (key: FormKey): string | undefined => /\d$/.exec(key)?.[0];

/** In the form's order. */
export const LABELS: Record<Stem, string> = {
  "board.kind": "Board",
  "plate.shape": "Shape",
  "plate.width": "Width",
  "plate.depth": "Depth",
  "plate.rim": "A rim keeps the ball on",
  "sensor.kind": "Sensor",
  "camera.kind": "Camera",
  "camera.transmitPin": "Pin to the camera's RX",
  "camera.receivePin": "Pin from the camera's TX",
  "camera.baud": "Camera's serial speed",
  "camera.delayMs": "Camera's delay",
  "touch.xPlusPin": "Panel's X+ pin",
  "touch.xMinusPin": "Panel's X− pin",
  "touch.yPlusPin": "Panel's Y+ pin",
  "touch.yMinusPin": "Panel's Y− pin",
  "touch.settleUs": "Panel's settling time",
  "touch.pressure": "Lightest touch",
  "mechanism.kind": "Mechanism",
  "motors.kind": "Motors",
  "motors.pwmPin": "Signal pin",
  "motors.enablePin": "Enable pin",
  "motors.directionPin": "Direction pin",
  "motors.fullScale": "Full-scale current",
  "motors.hz": "Pulse rate",
  "servos.minPulse": "Shortest pulse",
  "servos.maxPulse": "Longest pulse",
  "servos.rest": "Place with no power",
  "steppers.stepPin": "STEP pin",
  "steppers.directionPin": "DIR pin",
  "steppers.switchPin": "Home switch pin",
  "steppers.enablePin": "Drivers' enable pin",
  "steppers.enableLevel": "Enable level",
  "steppers.stepsPerTurn": "Full steps in a turn",
  "steppers.microsteps": "Microsteps",
  "steppers.travel": "Travel",
  "steppers.speed": "Top speed",
  "steppers.acceleration": "Top acceleration",
  "encoders.aPin": "Encoder's A pin",
  "encoders.bPin": "Encoder's B pin",
  "encoders.countsPerTurn": "Encoder counts in a turn",
  "limits.angle": "Largest tilt",
  "limits.current": "Largest current",
  "limits.rate": "Fastest tilting",
  "limits.lateMs": "Longest hold-up",
  "panel.stopPin": "Emergency stop pin",
  "panel.buttonPin": "Button pin",
  "panel.ledPin": "LED pin",
  "panel.joystickXPin": "Joystick's X pin",
  "panel.joystickYPin": "Joystick's Y pin",
  "loop.stepMs": "Control step",
  "loop.atPowerUp": "At power-up",
  "loop.path": "First path",
  "loop.keepLearning": "Keep learning on a path",
  "loop.calmAtRest": "Calm the motors at rest",
  "tilt.bandwidth": "Briskness before learning",
  "tilt.shake": "Shake while learning",
  "tuning.feel": "Feel",
  "tuning.onError": "Weight on the error",
  "tuning.onSpeed": "Weight on the speed",
  "tuning.onTilt": "Weight on the tilt",
  "tuning.onTiltRate": "Weight on the tilt's rate",
  "tuning.onCommand": "Weight on the command",
};

export function labelOf(key: FormKey, settings: Settings): string {
  if (key === "plate.width" && settings["plate.shape"] === "round") return "Diameter";
  if (key === "motors.fullScale" && isServoRig(settings)) return "Tilt at full travel";
  return LABELS[stemOf(key)];
}

/** The label with its motor's number, for where it stands alone. */
export function nameOf(key: FormKey, settings: Settings): string {
  return [labelOf(key, settings), numberOf(key)].filter(Boolean).join(" ");
}

type ChoiceWords = { [Key in FormKey as StemOf<Key>]?: Record<Settings[Key] & string, string> };

/** A choice that is not here is a plain word already. */
const CHOICES: ChoiceWords = {
  "board.kind": BOARD_WORDS,
  "sensor.kind": { camera: "a camera", touch: "a 4-wire touch panel" },
  "camera.kind": {
    host: "a webcam or Pi camera on this computer",
    text: "an OpenMV, or one that sends text",
    pixy2: "a Pixy2",
    pixy: "a first Pixy",
    huskylens: "a HuskyLens",
    huskylens2: "a HuskyLens 2",
  },
  "mechanism.kind": {
    "two-axis": "two motors, one for each axis",
    "three-arm": "three arms",
    stewart: "six arms (a Stewart platform)",
  },
  "motors.kind": {
    servo: "RC servos",
    stepper: "steppers",
    escon: "DC motors on ESCONs",
    "pwm-direction": "DC motors on other current drivers",
  },
  "servos.rest": { stays: "where it was", min: "low end", max: "high end" },
  "loop.atPowerUp": { idle: "wait, with the motors off", track: "start moving by itself" },
  "loop.path": PATH_WORDS,
  "tuning.feel": {
    unchanged: "what the rig has",
    custom: "your own weights",
    softest: "softest",
    soft: "soft",
    normal: "normal",
    hard: "hard",
    hardest: "hardest",
  },
};

export function choiceWords(key: FormKey, choice: string): string {
  return new Map(Object.entries<string>(CHOICES[stemOf(key)] ?? {})).get(choice) ?? choice;
}

/** In place of help that is written for the file, and that the labels and the choices make needless or untrue. */
const FORM_HELP: Partial<Record<Stem, string>> = {
  "plate.shape": "",
  "plate.width": "How far the ball's centre can roll from left to right.",
  "plate.rim": "With no rim, measure to where the ball falls, or the panel ends.",
  "sensor.kind": "",
  "camera.kind": "",
  "camera.transmitPin": "",
  "camera.receivePin": "",
  "camera.delayMs":
    "How old a picture is when it reaches the rig. With 0 it is guessed. Learn again after a change.",
  "touch.xPlusPin": "X is the sheet that runs from left to right.",
  "touch.xMinusPin": "",
  "touch.yPlusPin": "Y is the sheet that runs from front to back.",
  "touch.yMinusPin": "",
  "mechanism.kind": "",
  "motors.kind": "",
  "motors.directionPin": "It gives the current's sign.",
  "servos.minPulse": "The plate should be about level half way to the longest.",
  "servos.maxPulse": "No mix of these ends may make the linkage bind.",
  "encoders.bPin": "",
  "limits.angle": "Keep it inside the stops.",
  "limits.current": "70% of it must lift the plate off its stops.",
  "limits.lateMs": "The rig stops if its loop runs this late.",
  "loop.stepMs": "Learn again after a change.",
  "loop.atPowerUp": "",
  "tuning.feel": "Learning uses this feel.",
};

export function helpOf(key: FormKey, settings: Settings, board: BoardKind): string {
  if (key === "motors.kind" && boardSpeaksLines(board))
    return "Any motor that goes to a place counts as a servo.";
  if (key === "motors.fullScale") {
    if (isServoRig(settings)) return "About how far the plate tilts at the end of a motor's travel.";
    return `The current at ${settings["motors.kind"] === "escon" ? 90 : 100}% duty.`;
  }
  return FORM_HELP[stemOf(key)] ?? helpOn(board, key).replace("Setup", "Calibration");
}

/** A message about a rig file, with the form's labels in place of the file's keys. */
export function inFormWords(message: string, settings: Settings): string {
  return message.replace(/\b[a-z]+\.[a-zA-Z]+\d?\b/g, (key) => {
    if (isFormKey(key)) return `“${nameOf(key, settings)}”`;
    return Object.hasOwn(LABELS, key) ? `“${LABELS[key as Stem]}”` : key;
  });
}

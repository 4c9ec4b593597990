// What a rig file means on each kind of board.
import { applies, armsOf, type BoardKind, speaksLines } from "../../shared/parts.js";
import {
  ARMS,
  isServoRig,
  NO_PIN,
  type SettingKey,
  SETTINGS,
  type Settings,
  settingsFrom,
} from "../../shared/settings.js";
import { option } from "../controls.js";
import { PRESET_NAMES, type PresetName, presetSettings } from "./rig-presets.js";

export const BOARD_WORDS: Record<BoardKind, string> = {
  pico: "a Pico",
  program: "your own program",
  lines: "your own sketch",
  firmata: "an Arduino with Firmata",
  pca9685: "a PCA9685",
};

const USUAL_PINS: Partial<Record<BoardKind, number[]>> = {
  firmata: [9, 10, 11, 6, 5, 3],
  pca9685: [0, 1, 2, 3, 4, 5],
};
/** Arduino's Servo library takes a smaller number for degrees. */
const LEAST_FIRMATA_PULSE_US = 544;

/** From the name in a rig's status. The Pico 2, the Linux build and the simulator all take a Pico's settings. */
export function boardKindOf(name: string): BoardKind {
  return SETTINGS["board.kind"].choices.find((kind) => kind === name) ?? "pico";
}

export const boardSpeaksLines = (board: BoardKind): boolean => speaksLines({ "board.kind": board });

/** Whether settings for one board mean the same on the other. */
export function areAlike(one: BoardKind, other: BoardKind): boolean {
  return one === other || (boardSpeaksLines(one) && boardSpeaksLines(other));
}

/** The values of the keys that a file leaves out, by its `motors.kind` and its board. */
export function defaultsFor(motors: unknown, board: BoardKind): Settings {
  if (board === "pico") return presetSettings(motors === "servo" || motors === "stepper" ? "servo" : "lab");
  const defaults: Settings = {
    ...presetSettings("servo"),
    "board.kind": board,
    "camera.kind": "host",
    "panel.buttonPin": NO_PIN,
    "panel.ledPin": NO_PIN,
  };
  USUAL_PINS[board]?.forEach((pin, i) => (defaults[`motors.pwmPin${ARMS[i]}`] = pin));
  // Steppers drop onto their rests when their power goes.
  if (motors === "stepper") for (const arm of ARMS) defaults[`servos.rest${arm}`] = "min";
  return defaults;
}

/** Why a rig with these parts cannot run on that board, with no full stop. */
export function boardProblem(settings: Settings, board: BoardKind): string | undefined {
  if (board === "pico") return undefined;
  const useSketch = `Use the example sketch, with ${option("port", "lines:DEVICE")}`;
  if (!isServoRig(settings)) {
    return (
      `motors.kind is ${settings["motors.kind"]}, and current-driven motors need a Pico: a computer that stalls or ` +
      "dies would leave their current on. If your motors go to a place that they are given, set motors.kind to servo"
    );
  }
  if (settings["panel.stopPin"] !== NO_PIN)
    return "panel.stopPin is set, and only a Pico reads that switch. Wire it to cut the motors' supply, and set this to none";
  if (boardSpeaksLines(board)) return undefined;
  if (settings["motors.kind"] !== "servo")
    return `motors.kind is stepper, and ${BOARD_WORDS[board]} drives only servos. ${useSketch}`;
  if (settings["sensor.kind"] === "touch")
    return `sensor.kind is touch, and ${BOARD_WORDS[board]} reads no panel. ${useSketch}`;
  const short = armsOf(settings).find((arm) => settings[`servos.minPulse${arm}`] < LEAST_FIRMATA_PULSE_US);
  return board === "firmata" && short
    ? `servos.minPulse${short} must be at least ${LEAST_FIRMATA_PULSE_US} µs, since Firmata takes less for an angle`
    : undefined;
}

/** The same rig on another board. What that board has no use for takes its default. */
export function onBoard(given: Settings, board: BoardKind): Settings {
  if (board === "pico") {
    // The owner's sketch made the steppers' pulses, so nothing is known of those.
    const motors = speaksLines(given) ? "servo" : given["motors.kind"];
    return { ...given, "board.kind": board, "motors.kind": motors };
  }
  const moved: Settings = { ...given, "board.kind": board, "camera.kind": "host" };
  const defaults = defaultsFor(given["motors.kind"], board);
  const stays = (key: SettingKey): boolean =>
    SETTINGS[key].role === "measured" ||
    (applies(key, moved) && (applies(key, given) || SETTINGS[key].part !== "resting-arms"));
  return settingsFrom((key) => (stays(key) ? moved : defaults)[key]);
}

/** A preset, with that board's usual pins. */
export function presetFor(name: PresetName, board: BoardKind): Settings {
  const preset = presetSettings(name);
  if (board === "pico") return preset;
  const defaults = defaultsFor(preset["motors.kind"], board);
  return onBoard(
    settingsFrom((key, { pin }) => (pin ? defaults : preset)[key]),
    board,
  );
}

export function presetsFor(board: BoardKind): PresetName[] {
  return PRESET_NAMES.filter((name) => !boardProblem(presetSettings(name), board));
}

const PIN_HELP: Partial<Record<BoardKind, string>> = {
  firmata: "The Arduino pin of each servo's signal. Setup finds out what it tilts, and which way.",
  pca9685:
    "The channel that each servo is plugged into, from 0 to 15. Setup finds out what it tilts, and which way.",
};

/** A setting's help, for a rig on that board. */
export function helpOn(board: BoardKind, key: SettingKey): string {
  const { help, pin } = SETTINGS[key];
  if (board === "pico") return help;
  if (pin === "pwm") return PIN_HELP[board] ?? help;
  const lines = boardSpeaksLines(board);
  const others: Partial<Record<SettingKey, string>> = {
    "camera.kind": `Leave this as host: sightings come from ${lines ? `${BOARD_WORDS[board]}, ` : ""}the live page or a tracker.`,
    "motors.kind": lines
      ? "stepper for steppers, and servo for any other motor that goes to a place."
      : "Leave this as servo.",
    "loop.path": "The path that is followed when none is named.",
    "motors.fullScale": `About how far the plate tilts, in rad, at the end of a motor's travel.`,
    "motors.hz": "How often each servo gets its pulse. 50 suits every servo.",
  };
  return others[key] ?? help;
}

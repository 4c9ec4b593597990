import { applies } from "../../shared/parts.js";
import { allowedValues, settingsProblem } from "../../shared/settings-checks.js";
import {
  isCalibration,
  isPin,
  isServoRig,
  LATER_KEYS,
  PART_KEYS,
  NO_PIN,
  type Setting,
  SETTING_KEYS,
  type SettingKey,
  SETTINGS,
  type Settings,
  settingsFrom,
  usesAny,
} from "../../shared/settings.js";
import { InputError } from "../errors.js";
import { shortFloat } from "./float.js";
import { givenSettings } from "./rig-entries.js";
import { presetSettings } from "./rig-presets.js";
import { SETTING_HELP } from "./setting-help.js";
import { shown, unquoted } from "./typed-values.js";
import { parseYaml } from "./yaml.js";
import { readText } from "../text/read.js";

const RIG_FORMAT = 1;
export const DEFAULT_RIG_FILE = "rig.yaml";
/** In the order of the file. */
const SECTIONS = [
  "loop",
  "plate",
  "sensor",
  "camera",
  "touch",
  "mechanism",
  "motors",
  "servos",
  "steppers",
  "encoders",
  "panel",
  "limits",
  "tilt",
  "tuning",
  "calibration",
];
const LENS_KEYS = LATER_KEYS.slice(0, LATER_KEYS.indexOf(PART_KEYS[0]));

/** Settings from a rig file's text. A key that is left out takes the default for the file's kind of motor. */
export function parseRigFile(text: string, name: string): Settings {
  const refuse = (reason: string): InputError =>
    new InputError(`Cannot use the rig file ${name}: ${reason}.`);
  const tree = parseYaml(text, refuse);
  if (!(tree instanceof Map)) throw refuse("it holds no settings. Write one with `ballplate init`");
  const format = tree.has("format") ? unquoted(tree.get("format")) : RIG_FORMAT;
  if (typeof format === "number" && format > RIG_FORMAT)
    throw refuse(
      `it has format ${format}, and this version reads only format ${RIG_FORMAT}. Update ballplate`,
    );
  if (format !== RIG_FORMAT) throw refuse(`format must be ${RIG_FORMAT}, but it is ${shown(format)}`);
  tree.delete("format");

  const given = givenSettings(tree, refuse);
  const kind = given.get("motors.kind");
  const defaults = presetSettings(kind === "servo" || kind === "stepper" ? "servo" : "lab");
  const settings = settingsFrom((key) => given.get(key) ?? defaults[key]);
  const problem = settingsProblem(settings);
  if (problem) throw refuse(problem);
  return settings;
}

export function readRigFile(path: string): Settings {
  return parseRigFile(readText(path, "rig file"), path);
}

function settingLines(key: SettingKey, value: Settings[SettingKey], depth: number): string[] {
  const setting: Setting = SETTINGS[key];
  const help = SETTING_HELP[key];
  const pin = isPin(key);
  const written = pin && value === NO_PIN ? "none" : typeof value === "number" ? shortFloat(value) : value;
  const range = pin ? ("optional" in setting ? " # a pin, or none" : "") : ` # ${allowedValues(setting)}`;
  const line = `${key.split(".")[depth]}: ${String(written)}${isCalibration(key) ? "" : range}`;
  return [...(help ? [`# ${help}`] : []), line].map((text) => "  ".repeat(depth) + text);
}

/** By section, and within the calibration by arm. */
function fileOrder(): SettingKey[] {
  const rank = (key: SettingKey): number =>
    10 * SECTIONS.indexOf(key.split(".")[0]) + Number(/\.arm(\d)/.exec(key)?.[1] ?? 0);
  return SETTING_KEYS.toSorted((a, b) => rank(a) - rank(b));
}

/** A commented rig file. It holds the calibration only if there is one. */
export function formatRigFile(settings: Settings): string {
  const defaults = presetSettings(isServoRig(settings) ? "servo" : "lab");
  const lines = [
    "# A ballplate rig. Edit this to match your wiring, then run `ballplate setup`.",
    "# After setup, `ballplate flash` with this file changes loop, panel, limits, tilt and camera.delayMs without a new setup.",
    `format: ${RIG_FORMAT}`,
  ];
  let previous: string[] = [];
  for (const key of fileOrder()) {
    if (isCalibration(key) && settings["calibration.stage"] === "none") continue;
    if (LENS_KEYS.includes(key) && !usesAny(settings, LENS_KEYS)) continue;
    if (!applies(key, settings) && settings[key] === defaults[key]) continue;
    const sections = key.split(".").slice(0, -1);
    sections.forEach((section, depth) => {
      if (section !== previous[depth]) lines.push(`${depth === 0 ? "\n" : "  "}${section}:`);
    });
    previous = sections;
    lines.push(...settingLines(key, settings[key], sections.length));
  }
  return `${lines.join("\n")}\n`;
}

import { parseDocument } from "yaml";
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
import { InputError, messageOf } from "../errors.js";
import { shortFloat } from "./float.js";
import { presetSettings } from "./rig-presets.js";
import { SETTING_HELP } from "./setting-help.js";
import { MAX_SMALL_FILE_BYTES, readText } from "../text/read.js";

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

function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Each value under its dotted key. */
function flatten(mapping: Record<string, unknown>, prefix = ""): [string, unknown][] {
  return Object.entries(mapping).flatMap(([name, value]) => {
    const key = prefix + name;
    const isSection = SETTING_KEYS.some((known) => known.startsWith(`${key}.`));
    return isSection && (isMapping(value) || value === null)
      ? flatten(value ?? {}, `${key}.`)
      : [[key, value]];
  });
}

function unknownKeyWords(key: string): string {
  const section = key.slice(0, key.indexOf(".") + 1);
  const names = SETTING_KEYS.filter((known) => known.startsWith(section)).map(
    (known) => known.slice(section.length).split(".")[0],
  );
  const listed = [...new Set(names)];
  if (listed.includes(key)) return `${key} must hold indented settings`;
  return `${key} is not a setting. The keys here are ${listed.join(", ")}`;
}

/** Settings from a rig file's text. A key that is left out takes the default for the file's kind of motor. */
export function parseRigFile(text: string, name: string): Settings {
  const refuse = (reason: string): InputError =>
    new InputError(`Cannot use the rig file ${name}: ${reason}.`);
  const document = parseDocument(text.replace(/\r\n?/g, "\n"));
  let tree: unknown;
  try {
    if (document.errors.length > 0) throw document.errors[0];
    tree = document.toJS();
  } catch (error) {
    throw refuse(`it is not YAML: ${messageOf(error).split(/:?\n/)[0]}`);
  }
  if (!isMapping(tree)) throw refuse("it holds no settings. Write one with `ballplate init`");
  const { format = RIG_FORMAT, ...sections } = tree;
  if (format !== RIG_FORMAT) throw refuse(`this version reads only format ${RIG_FORMAT}. Update ballplate`);

  const given = new Map(flatten(sections));
  const unknown = [...given.keys()].find((key) => !Object.hasOwn(SETTINGS, key));
  if (unknown !== undefined) throw refuse(unknownKeyWords(unknown));
  const defaults = presetSettings(
    ["servo", "stepper"].includes(String(given.get("motors.kind"))) ? "servo" : "lab",
  );
  const settings = settingsFrom((key) => {
    const value = given.has(key) ? given.get(key) : defaults[key];
    if (!isPin(key) || !given.has(key)) return value;
    // The number that stands for none is not a way to say it.
    return value === "none" ? NO_PIN : value === NO_PIN ? NaN : value;
  });
  const problem = settingsProblem(settings);
  if (problem) throw refuse(problem);
  return settings;
}

export function readRigFile(path: string): Settings {
  return parseRigFile(readText(path, "rig file", MAX_SMALL_FILE_BYTES), path);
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
    "# After setup, `ballplate flash` with this file changes loop, panel, limits and tilt without a new setup.",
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

// A rig file's text, both ways. It needs nothing of Node.js: rig-file.ts reads from disk.
import { applies, type BoardKind, runsOnComputer } from "../../shared/parts.js";
import { allowedValues, settingsProblem } from "../../shared/settings-checks.js";
import {
  LATER_KEYS,
  PART_KEYS,
  NO_PIN,
  SETTING_KEYS,
  type SettingKey,
  SETTINGS,
  type Settings,
  settingsFrom,
  storedValue,
  usesAny,
} from "../../shared/settings.js";
import { action, type Controls, ifOffered, NO_CONTROLS, wordFor } from "../controls.js";
import { InputError } from "../errors.js";
import { shortFloat } from "./float.js";
import { sharedPinWords } from "./pins/advice.js";
import { BOARD_PINS } from "./pins/boards.js";
import { PICO_PINS } from "./pins/pico.js";
import { defaultsFor, helpOn } from "./rig-boards.js";
import { givenSettings } from "./rig-entries.js";
import { shown, unquoted } from "./typed-values.js";
import { parseYaml } from "./yaml.js";

const RIG_FORMAT = 1;
/** In the order of the file. */
const SECTIONS = [
  "board",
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

/** A reason that is about one key starts with that key, as those of `settingsProblem` do. */
export class BadRigFile extends InputError {
  readonly reason: string;
  /** From 1, if the text is not YAML. */
  readonly line: number | undefined;

  constructor(name: string, reason: string, line?: number) {
    super(`Cannot use the rig file ${name}: ${reason}.`, { code: "bad-rig-file", details: { file: name } });
    this.reason = reason;
    this.line = line;
  }
}

/** The settings of a file that gives these, with the defaults for the rest. */
export function withDefaults(given: ReadonlyMap<SettingKey, unknown>, expected: BoardKind): Settings {
  const board = (given.get("board.kind") ??
    (given.has("calibration.stage") ? "pico" : expected)) as BoardKind;
  const defaults = defaultsFor(given.get("motors.kind"), board);
  return settingsFrom((key) => given.get(key) ?? defaults[key]);
}

/**
 * Settings from a rig file's text. A key that is left out takes the default for the file's board and kind of motor. A file
 * that names no board is for the `expected` one, unless it holds a calibration: that was made on a Pico.
 */
export function parseRigFile(text: string, name: string, expected: BoardKind = "pico"): Settings {
  const refuse = (reason: string, line?: number): InputError => new BadRigFile(name, reason, line);
  const tree = parseYaml(text, refuse);
  if (!(tree instanceof Map)) throw refuse(`it holds no settings. ${action("init")}`);
  const format = tree.has("format") ? unquoted(tree.get("format")) : RIG_FORMAT;
  if (typeof format === "number" && format > RIG_FORMAT)
    throw refuse(
      `it has format ${format}, and this version reads only format ${RIG_FORMAT}. Update ballplate`,
    );
  if (format !== RIG_FORMAT) throw refuse(`format must be ${RIG_FORMAT}, but it is ${shown(format)}`);
  tree.delete("format");

  const settings = withDefaults(givenSettings(tree, refuse), expected);
  const rules = BOARD_PINS.get(settings["board.kind"]) ?? PICO_PINS;
  const problem = sharedPinWords(rules, settings) ?? settingsProblem(settings);
  if (problem) throw refuse(problem);
  return settings;
}

const sectionOf = (key: SettingKey): string => key.split(".")[0];

/** The settings that this rig's file lists: by section, and within the calibration by arm. */
export function listedKeys(settings: Settings): SettingKey[] {
  const defaults = defaultsFor(settings["motors.kind"], settings["board.kind"]);
  const isListed = (key: SettingKey): boolean => {
    const { role, part } = SETTINGS[key];
    if (role === "measured" && settings["calibration.stage"] === "none") return false;
    // The first release refuses a file with these keys.
    if (LENS_KEYS.includes(key)) return usesAny(settings, LENS_KEYS);
    // So that a change of current controller takes no new key.
    if (part === "pwm-direction" && settings["motors.kind"] === "escon") return true;
    return applies(key, settings) || settings[key] !== defaults[key];
  };
  const rank = (key: SettingKey): number => {
    const { role, arm = 0 } = SETTINGS[key];
    return 10 * SECTIONS.indexOf(sectionOf(key)) + (role === "measured" ? arm : 0);
  };
  return SETTING_KEYS.filter(isListed).sort((a, b) => rank(a) - rank(b));
}

/** Those of `keys` that can change without a new calibration. A section that has no others is named whole. */
function adjustableWords(keys: SettingKey[]): string {
  const fixed = keys.filter((key) => SETTINGS[key].role !== "adjustable");
  const names = keys
    .filter((key) => !fixed.includes(key))
    .map((key) => (fixed.map(sectionOf).includes(sectionOf(key)) ? key : sectionOf(key)));
  return [...new Set(names)].join(", ");
}

/** A value, and after it what else it could be. */
function valueWords(settings: Settings, key: SettingKey): string {
  const setting = SETTINGS[key];
  const value = storedValue(settings, key);
  if (runsOnComputer(settings) && (key === "camera.kind" || key === "motors.kind")) return String(value);
  if (setting.pin)
    return `${value === NO_PIN ? "none" : String(value)}${setting.optional ? " # a pin, or none" : ""}`;
  const note = setting.role === "measured" ? setting.unit : allowedValues(setting);
  return `${String(typeof value === "number" ? shortFloat(value) : value)}${note ? ` # ${note}` : ""}`;
}

/** A commented rig file, which names a front end's `controls`. It holds the calibration only if there is one. */
export function formatRigFile(settings: Settings, controls: Controls = NO_CONTROLS): string {
  const keys = listedKeys(settings);
  const lines = [
    `# A ballplate rig. Edit this to match your wiring, then ${action("setup")}.`,
    `# These can change without a new calibration: ${adjustableWords(keys)}.` +
      ifOffered(`\n# To store such a change, ${action("flash")} with this file.`),
    `format: ${RIG_FORMAT}`,
  ];
  const explained = new Set<string>();
  let previous: string[] = [];
  for (const key of keys) {
    const names = key.split(".");
    const help = helpOn(settings["board.kind"], key);
    names.forEach((name, depth) => {
      const indent = "  ".repeat(depth);
      if (depth === names.length - 1) {
        if (!explained.has(help)) lines.push(`${indent}# ${help}`);
        lines.push(`${indent}${name}: ${valueWords(settings, key)}`);
      } else if (name !== previous[depth]) lines.push(`${depth === 0 ? "\n" : indent}${name}:`);
    });
    explained.add(help);
    previous = names;
  }
  return wordFor(controls, `${lines.join("\n")}\n`);
}

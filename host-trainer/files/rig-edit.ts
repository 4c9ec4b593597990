// Reads a rig file that is still being written, and changes one of its settings.
import { applies, type BoardKind } from "../../shared/parts.js";
import { allowedValues, isAllowed } from "../../shared/settings-checks.js";
import {
  isServoRig,
  NO_PIN,
  SETTING_KEYS,
  type SettingKey,
  SETTINGS,
  type Settings,
} from "../../shared/settings.js";
import { shortFloat } from "./float.js";
import { nearestFreePin, partnerOf, type PinRules } from "./pins/advice.js";
import { defaultsFor, helpOn, onBoard } from "./rig-boards.js";
import { typedSettings } from "./rig-entries.js";
import { BadRigFile, withDefaults } from "./rig-format.js";
import { setYamlValue } from "./yaml-edit.js";
import { parseYaml } from "./yaml.js";

export interface LooseRigFile {
  /** What the file gives, whether or not it is allowed. */
  typed: Map<SettingKey, unknown>;
  /** For the board. A value that is not allowed has its default here, and none is checked against the others. */
  settings: Settings;
}

/** Nothing, if the text is not a YAML mapping. */
export function readLoosely(text: string, board: BoardKind): LooseRigFile | undefined {
  try {
    const tree = parseYaml(text, (reason) => new BadRigFile("", reason));
    if (!(tree instanceof Map)) return undefined;
    const typed = typedSettings(tree);
    const allowed = new Map([...typed].filter(([key, value]) => isAllowed(SETTINGS[key], value)));
    return { typed, settings: onBoard(withDefaults(allowed, board), board) };
  } catch (error) {
    if (error instanceof BadRigFile) return undefined;
    throw error;
  }
}

/** What a current means for one kind of motor, a tilt means for another, and each has its own speeds. */
const MOTOR_BOUND: readonly SettingKey[] = ["motors.fullScale", "motors.hz", "limits.rate"];

function spelling(key: SettingKey, value: unknown): string {
  const setting = SETTINGS[key];
  if (setting.pin && value === NO_PIN) return "none";
  if (!isAllowed(setting, value)) return JSON.stringify(value);
  return String(typeof value === "number" ? shortFloat(value) : value);
}

/** What else has to change, or to be written out, when `key` changes. */
function consequences(
  key: SettingKey,
  before: LooseRigFile,
  after: Settings,
  rules: PinRules,
): Partial<Settings> {
  const old = before.settings;
  const changes: Partial<Settings> = {};
  const now = (): Settings => ({ ...after, ...changes });
  const set = (other: SettingKey, value: unknown): void => void Object.assign(changes, { [other]: value });
  const others = SETTING_KEYS.filter(
    (other) => other !== key && SETTINGS[other].role !== "measured" && applies(other, after),
  );
  const added = others.filter((other) => !applies(other, old));

  // A key that is left out takes its default from the kind of motor.
  for (const other of others) {
    if (added.includes(other)) {
      if (!before.typed.has(other)) set(other, after[other]);
    } else if (after[other] !== old[other]) set(other, old[other]);
  }
  if (isServoRig(old) !== isServoRig(after)) {
    const usual = defaultsFor(after["motors.kind"], after["board.kind"]);
    for (const other of MOTOR_BOUND) set(other, usual[other]);
  }
  for (const other of [...added, partnerOf(key) ?? []].flat().filter((each) => SETTINGS[each].pin)) {
    const pin = nearestFreePin(rules, now(), other);
    if (pin !== after[other]) set(other, pin);
  }
  // A backup holds a calibration, which would otherwise be stored as if it fitted the new hardware.
  if (SETTINGS[key].role === "hardware" && after[key] !== old[key] && old["calibration.stage"] !== "none") {
    set("calibration.stage", "none");
    if (old["calibration.softBelt"]) set("calibration.softBelt", false);
  }
  return changes;
}

/**
 * The text with one setting changed, even to a value that it does not take. The settings of a part that this adds are
 * written out, on free pins.
 */
export function editRigFile(
  text: string,
  key: SettingKey,
  value: unknown,
  { board, rules }: { board: BoardKind; rules: PinRules },
): string {
  function write(into: string, [name, given]: [string, unknown]): string {
    const setting = SETTINGS[name as SettingKey];
    const help = helpOn(board, name as SettingKey);
    return setYamlValue(into, name, spelling(name as SettingKey, given), {
      above: into.includes(help) ? undefined : help,
      beside: setting.pin ? undefined : allowedValues(setting),
    });
  }
  const edited = write(text, [key, value]);
  const [before, after] = [text, edited].map((each) => readLoosely(each, board));
  if (!before || !after) return edited;
  return Object.entries(consequences(key, before, after.settings, rules)).reduce(write, edited);
}

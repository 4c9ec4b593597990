// The keys and values of a rig file, as they were typed.
import { allowedValues, isAllowed } from "../../shared/settings-checks.js";
import { NO_PIN, type Setting, SETTING_KEYS, type SettingKey, SETTINGS } from "../../shared/settings.js";
import { folded, resembled } from "./spelling.js";
import { clipped, type Refuse, shown, unquoted } from "./typed-values.js";
import { unitAdvice } from "./unit-slips.js";

const FLAGS = new Map([
  ...["true", "yes", "y", "on", "1"].map((word) => [word, true] as const),
  ...["false", "no", "n", "off", "0"].map((word) => [word, false] as const),
]);

export const isKey = (key: string): key is SettingKey => Object.hasOwn(SETTINGS, key);
const isSection = (key: string): boolean => SETTING_KEYS.some((known) => known.startsWith(`${key}.`));

/** Each value under its dotted key. */
function* flatten(mapping: Map<unknown, unknown>, prefix = ""): Generator<[string, unknown]> {
  for (const [name, value] of mapping) {
    const key = prefix + (typeof name === "string" ? name : shown(name));
    if (isSection(key) && value instanceof Map) yield* flatten(value, `${key}.`);
    else if (!isSection(key) || value !== null) yield [key, value];
  }
}

function unknownKeyWords(key: string): string {
  if (isSection(key)) return `${key} must hold indented settings, each as \`key: value\``;
  const parts = key.split(".");
  const depth = parts.findIndex(
    (_, i) => i === parts.length - 1 || !isSection(parts.slice(0, i + 1).join(".")),
  );
  const section = parts
    .slice(0, depth)
    .map((part) => `${part}.`)
    .join("");
  const names = SETTING_KEYS.filter((known) => known.startsWith(section)).map(
    (known) => known.split(".")[depth],
  );
  const listed = [...new Set(depth === 0 ? ["format", ...names] : names)];
  const near = resembled(parts[depth], listed);
  return `${clipped(key)} is not a setting. The keys here are ${listed.join(", ")}${near ? `. It looks like a slip for ${near}` : ""}`;
}

/** The value that was meant, whatever its case or its quotes. */
function meant(key: SettingKey, typed: unknown): unknown {
  const setting: Setting = SETTINGS[key];
  const word =
    typeof typed === "string" ? folded(typed) : typeof typed === "number" ? String(typed) : undefined;
  if ("choices" in setting) {
    if (word === undefined) return typed;
    return typeof setting.initial === "boolean"
      ? FLAGS.get(String(typed).trim().toLowerCase())
      : setting.choices.find((choice) => folded(String(choice)) === word);
  }
  const value = unquoted(typed);
  if (!setting.pin) return value;
  // The number that stands for none is not a way to say it.
  return word === "none" ? NO_PIN : value === NO_PIN ? NaN : value;
}

/** What was meant for each setting that the file names, even if the setting cannot take it. */
export function typedSettings(tree: Map<unknown, unknown>): Map<SettingKey, unknown> {
  return new Map(
    [...flatten(tree)].flatMap(([key, typed]) => (isKey(key) ? [[key, meant(key, typed) ?? typed]] : [])),
  );
}

/** The settings that the file names, each within its own bounds. */
export function givenSettings(tree: Map<unknown, unknown>, refuse: Refuse): Map<SettingKey, unknown> {
  const given = new Map<SettingKey, unknown>();
  for (const [key, typed] of flatten(tree)) {
    if (!isKey(key)) throw refuse(unknownKeyWords(key));
    const value = meant(key, typed);
    const setting = SETTINGS[key];
    if (!isAllowed(setting, value)) {
      const cure = unitAdvice(setting, value);
      throw refuse(
        `${key} must be ${allowedValues(setting)}, but it is ${shown(typed)}${cure ? `. ${cure}` : ""}`,
      );
    }
    if (given.has(key) && given.get(key) !== value) throw refuse(`${key} has two values. Remove one`);
    given.set(key, value);
  }
  return given;
}

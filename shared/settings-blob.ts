import { BlobReader, BlobWriter } from "./blob.js";
import { settingsProblem } from "./settings-checks.js";
import {
  LATER_KEYS,
  PART_KEYS,
  type Setting,
  SETTING_KEYS,
  SETTINGS,
  type Settings,
  settingsFrom,
  storedValue,
  TRACKING_KEYS,
  TUNING_KEYS,
  usesAny,
} from "./settings.js";

/** A blob stops at the first of these after which all are at their defaults, so that older firmware can read it. */
const ENDS = Object.freeze([LATER_KEYS[0], PART_KEYS[0], TUNING_KEYS[0], TRACKING_KEYS[0], "board.kind"]);

export function encodeSettings(settings: Settings): Uint8Array {
  const blob = new BlobWriter("settings");
  for (const key of SETTING_KEYS) {
    if (ENDS.includes(key) && !usesAny(settings, SETTING_KEYS.slice(SETTING_KEYS.indexOf(key)))) break;
    if (key === LATER_KEYS[0]) blob.extend();
    const setting: Setting = SETTINGS[key];
    const value = storedValue(settings, key);
    if ("choices" in setting) blob.put("u8", setting.choices.indexOf(value as string | boolean));
    else blob.put(setting.field, value as number);
  }
  return blob.finish();
}

/** Throws unless the blob is whole and its settings are sound. Settings past its end take their defaults. */
export function decodeSettings(bytes: Uint8Array): Settings {
  const blob = new BlobReader("settings", bytes);
  const settings = settingsFrom((key, setting) => {
    if (key === LATER_KEYS[0] && blob.done) blob.openExtension();
    if (blob.done) return setting.initial;
    return "choices" in setting ? setting.choices[blob.take("u8")] : blob.take(setting.field);
  });
  const problem = blob.done ? settingsProblem(settings) : "it holds settings that this version does not know";
  if (problem) throw new Error(problem);
  return settings;
}

import { tuningOf, withTuning } from "../../shared/learning/feel.js";
import { applies } from "../../shared/parts.js";
import { SETTING_KEYS, type SettingKey, SETTINGS, type Settings } from "../../shared/settings.js";
import { asStored } from "./float.js";

/** What using a rig file would change on a rig, apart from its calibration. A file that names no feel keeps the rig's. */
export function changedKeys(file: Settings, rig: Settings): SettingKey[] {
  const given = withTuning(file, tuningOf(file["tuning.feel"] === "unchanged" ? rig : file));
  return SETTING_KEYS.filter(
    (key) =>
      SETTINGS[key].role !== "measured" &&
      (applies(key, given) || applies(key, rig)) &&
      asStored(given[key]) !== asStored(rig[key]),
  );
}

export function needsCalibration(changed: readonly SettingKey[]): boolean {
  return changed.some((key) => SETTINGS[key].role === "hardware");
}

// What a result rests on. It is true for as long as those facts about the rig stay the same.
import { createHash } from "node:crypto";
import type { Gains } from "../../shared/gains.js";
import { SETTING_KEYS, SETTINGS, type Settings } from "../../shared/settings.js";
import { asStored } from "../files/float.js";

/** `build` is the plate, the motors and the sensor, however they are wired. `adjustments` need no new calibration. */
export const FACTS = ["build", "calibration", "step", "adjustments", "gains"] as const;
export type Fact = (typeof FACTS)[number];
/** A digest of each. */
export type Facts = Record<Fact, string>;

export const digest = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);

function factOf(key: (typeof SETTING_KEYS)[number]): Fact | undefined {
  const row = SETTINGS[key];
  if (key === "loop.stepMs") return "step";
  if (row.role === "measured") return "calibration";
  if (row.role === "hardware") return row.pin ? "calibration" : "build";
  // The feel only matters through the gains that it gives.
  return key.startsWith("tuning.") ? undefined : "adjustments";
}

export function factsOf(settings: Settings | undefined, gains: Gains | undefined): Facts {
  // Defaults are left out, so that a later version's new settings change nothing.
  const given = SETTING_KEYS.map((key) => [key, asStored(settings?.[key])] as const).filter(
    ([key, value]) => value !== asStored(SETTINGS[key].initial),
  );
  const part = (fact: Fact): string => digest(given.filter(([key]) => factOf(key) === fact));
  return {
    build: part("build"),
    calibration: part("calibration"),
    step: part("step"),
    adjustments: part("adjustments"),
    gains: digest(gains ?? null),
  };
}

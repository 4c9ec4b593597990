// What a rig remembers about how its gains are to be learned.
import type { Settings } from "../settings.js";

/** From the calmest motors to the closest tracking. Blobs hold a place in this list. */
export const FEELS = Object.freeze(["softest", "soft", "normal", "hard", "hardest"] as const);
export type Feel = (typeof FEELS)[number];

/** The weights on `[s − r, v, α, ω]` and `u`. */
export interface OwnCost {
  Q: readonly number[];
  R: number;
}

/** A feel, or the user's own cost in its place. */
export type Tuning = { feel: Feel; cost?: undefined } | { feel?: undefined; cost: OwnCost };

/** What the rig remembers, which is the normal feel until something else is chosen. */
export function tuningOf(settings: Settings): Tuning {
  const feel = settings["tuning.feel"];
  if (feel !== "custom") return { feel: feel === "unchanged" ? "normal" : feel };
  const Q = [
    settings["tuning.onError"],
    settings["tuning.onSpeed"],
    settings["tuning.onTilt"],
    settings["tuning.onTiltRate"],
  ];
  return { cost: { Q, R: settings["tuning.onCommand"] } };
}

/** The normal feel is stored as nothing at all, so any firmware can take it. */
export function withTuning(settings: Settings, { feel, cost }: Tuning): Settings {
  const [onError, onSpeed, onTilt, onTiltRate] = cost?.Q ?? [0, 0, 0, 0];
  return {
    ...settings,
    "tuning.feel": feel === "normal" ? "unchanged" : (feel ?? "custom"),
    "tuning.onError": onError,
    "tuning.onSpeed": onSpeed,
    "tuning.onTilt": onTilt,
    "tuning.onTiltRate": onTiltRate,
    "tuning.onCommand": cost?.R ?? 0,
  };
}

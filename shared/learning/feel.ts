// What a rig remembers about how its gains are to be learned.
import { FEELS, type Settings } from "../settings.js";

export { FEELS };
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

/** From −2 for the softest feel to 2 for the hardest. */
export function hardnessOf(feel: Feel): number {
  return FEELS.indexOf(feel) - FEELS.indexOf("normal");
}

/** The softest feel is this share of the normal stiffness, but no less than a stiffness that still follows a path. */
const SOFTEST_SHARE = 1 / 64;
const LEAST_STIFFNESS = 0.3;

/** The stiffness for a hardness below 0, on a rig whose normal feel has that one. */
export function softened(normal: number, hardness: number): number {
  return normal * Math.max(SOFTEST_SHARE, LEAST_STIFFNESS / normal) ** (-hardness / 2);
}

/** How many times as rough as usual the command may be. */
export function roughnessAllowed(hardness: number): number {
  return 1 + Math.max(0, hardness) / 2;
}

import { hasSteppers, hasSwitches, sensorKind } from "../../shared/parts.js";
import type { AnyRig } from "./random-rig.js";
import type { Result } from "./unaided.js";

export function millimetres(metres: number): string {
  return (1000 * metres).toFixed(1);
}

/** A rig's kind, in a few words. */
export function kindWords(rig: AnyRig): string {
  const { settings } = rig.model;
  const sensor = sensorKind(settings);
  const motors = hasSteppers(settings)
    ? `steppers${hasSwitches(settings) ? " with switches" : ""}`
    : "servos";
  return [
    `${"geometry" in rig ? rig.geometry.kind : "gimbal"} on ${motors}`,
    `${Math.round(100 * settings["plate.width"])} cm ${settings["plate.shape"]}`,
    settings["plate.rim"] ? "rim" : "no rim",
    sensor === "touch" ? "panel" : `${sensor} camera${rig.cameraHeight < 0 ? " beneath" : ""}`,
    ...Object.keys(rig.habits ?? {}),
  ].join(", ");
}

export function unaidedWords({
  refusal,
  failure,
  circle = NaN,
  seconds = NaN,
  falls,
  boundFor,
}: Result): string {
  const asides = [
    ...Object.entries(falls).flatMap(([stage, count]) => (count > 0 ? `falls in ${stage}: ${count}` : [])),
    ...(boundFor > 0 ? [`BOUND for ${boundFor.toFixed(2)} s`] : []),
  ];
  const aside = asides.length > 0 ? ` (${asides.join(", ")})` : "";
  if (refusal) return `refused${aside}. ${refusal}`;
  if (failure) return `FAILED${aside} on ${failure}`;
  return `circle ${millimetres(circle)} mm, ready in ${Math.round(seconds)} s${aside}`;
}

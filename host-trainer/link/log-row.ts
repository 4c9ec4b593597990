// A sample as a row of a log.
import { AXES } from "../../shared/gains.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import { shortFloat } from "../files/float.js";
import type { Sample } from "./telemetry.js";

/** The log format's own columns, for this rig. */
export function logColumns(settings: Settings): string[] {
  const names = isServoRig(settings) ? ["s", "v", "u"] : ["s", "v", "alpha", "omega", "u"];
  return ["t", ...AXES.flatMap((axis) => names.map((name) => `${name}_${axis}`))];
}

/** The cells of those columns, for the sample of that step. The ball's are empty unless it is `inView`. */
export function logCells(
  settings: Settings,
  step: number,
  { axes }: Sample,
  inView: boolean,
): (string | number)[] {
  const cells = axes.flatMap(({ position, velocity, angle, rate, command }) => [
    ...(inView ? [position, velocity].map(shortFloat) : ["", ""]),
    ...(isServoRig(settings) ? [command] : [angle, rate, command]).map(shortFloat),
  ]);
  return [((step * settings["loop.stepMs"]) / 1000).toFixed(3), ...cells];
}

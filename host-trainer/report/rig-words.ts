// A rig's shape, parts and paths, as reports and findings name them.
import type { ChoiceName, PathName } from "../../shared/paths.js";
import { armsOf, sensorKind } from "../../shared/parts.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import { millimetres } from "../quantities.js";

export interface PartNames {
  sensor: "camera" | "touch panel" | "sensor";
  motor: "servo" | "stepper" | "motor";
}

/** With no settings, as for a bare log, the names fit any rig. */
export function partNames(settings?: Settings): PartNames {
  if (!settings) return { sensor: "sensor", motor: "motor" };
  return {
    sensor: sensorKind(settings) === "touch" ? "touch panel" : "camera",
    motor: !isServoRig(settings) ? "motor" : settings["motors.kind"] === "stepper" ? "stepper" : "servo",
  };
}

/** Such as "The rig has 3 servos, a camera, and a round plate 240 mm across with a rim." */
export function describeBuild(settings: Settings): string {
  const { sensor, motor } = partNames(settings);
  const [width, depth] = [settings["plate.width"], settings["plate.depth"]].map(millimetres);
  const plate =
    settings["plate.shape"] === "round" ? `a round plate ${width} across` : `a plate of ${width} by ${depth}`;
  const motors = `${armsOf(settings).length} ${motor === "motor" ? "current-driven motor" : motor}s`;
  return `The rig has ${motors}, a ${sensor}, and ${plate} with ${settings["plate.rim"] ? "a" : "no"} rim.`;
}

export const PATH_WORDS: Readonly<Record<PathName, string>> = {
  setpoint: "the middle",
  step: "steps",
  composite: "waves and a jump",
  rectangle: "rectangle",
  circle: "circle",
  "figure-eight": "figure eight",
  waypoints: "your own path",
};

const CHOICE_WORDS: Readonly<Record<ChoiceName, string>> = {
  ...PATH_WORDS,
  show: "the show",
  list: "a list of paths",
};

/** A built-in path, the show or a list in plain words. Any other name, such as a drawing's, stays as it is. */
export function pathWords(name: string): string {
  return Object.hasOwn(CHOICE_WORDS, name) ? CHOICE_WORDS[name as ChoiceName] : name;
}

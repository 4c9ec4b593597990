// Whether a rig has the room and the speed for what is asked of it. It would otherwise cut the course down in silence.
import { Outline } from "../../shared/outline.js";
import { PATHS } from "../../shared/paths.js";
import { PERCENTS } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import type { Waypoint } from "../../shared/waypoints.js";
import { InputError } from "../errors.js";
import { type Course, isPlaylist } from "../link/rig-link.js";
import type { Scale } from "../link/telemetry.js";
import { rounded } from "../rounding.js";
import { fastestPercent, lapOf, largestPercent } from "./path-scale.js";
import { checkSteps } from "./show-rules.js";

function checkTarget(target: readonly number[], settings: Settings): void {
  if (!Array.isArray(target) || target.length !== 2 || !target.every(Number.isFinite))
    throw new InputError("A target is two numbers, x and y, in metres from the middle of the plate.");
  const [x, y] = target as number[];
  const outline = new Outline(settings);
  const share = outline.playShare(x, y);
  if (share >= 1) return;
  const furthest = [x, y].map((metres) => Math.trunc(1000 * share * metres) / 1000).join(", ");
  const cures = Object.entries({ mm: 1000, cm: 100 })
    .filter(([, perMetre]) => Math.hypot(x, y) >= 1 && outline.playShare(x / perMetre, y / perMetre) >= 1)
    .map(
      ([unit, perMetre]) => `${rounded(x / perMetre, 4)}, ${rounded(y / perMetre, 4)} if that is in ${unit}`,
    );
  throw new InputError(
    `The target ${x}, ${y} is too far out. It is in metres from the middle, and in that direction the plate has room up to ${furthest}.` +
      (cures.length > 0 ? ` Write ${cures.join(", or ")}.` : ""),
  );
}

export function checkCourse(
  course: Course,
  settings: Settings,
  scale?: Scale,
  waypoints?: readonly Waypoint[],
): void {
  if (isPlaylist(course)) {
    checkSteps(course.steps, { settings, drawings: course.drawings, waypoints });
    return;
  }
  if (course === "show" || course === "list") {
    if (scale)
      throw new InputError("Each step of a show has its own size and speed. Give none for the whole.");
    return;
  }
  if (typeof course !== "string") {
    checkTarget(course, settings);
    return;
  }
  if (!PATHS.includes(course))
    throw new InputError(`There is no path ${course}. Give one of ${PATHS.join(", ")}.`);
  if (!scale) return;
  const { size, speed } = scale;
  if (![size, speed].every((percent) => Number.isInteger(percent) && percent >= PERCENTS.least))
    throw new InputError(`A path's size and speed are whole percentages, from ${PERCENTS.least} up.`);
  const largest = largestPercent(course, settings, waypoints);
  if (size > largest) throw new InputError(`The plate has room for this path up to a size of ${largest}%.`);
  const fastest = fastestPercent(lapOf(course, settings, waypoints), size, settings);
  if (speed > fastest)
    throw new InputError(`At that size, the plate can follow this path at up to ${fastest}%.`);
}

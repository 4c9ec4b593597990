// The names that a program may give for a path.
import { PATHS } from "../../shared/paths.js";
import type { Settings } from "../../shared/settings.js";
import { option } from "../controls.js";
import { InputError } from "../errors.js";
import type { Course, RigLink } from "../link/rig-link.js";
import type { Scale } from "../link/telemetry.js";
import { noShowError } from "../link/words.js";
import { checkCourse } from "../procedures/course-checks.js";
import { EMPTY_SHOW, oneLap } from "../procedures/show-rules.js";
import { readShow, stageOf } from "../procedures/show.js";

/** The course for a built-in path, the rig's show or one of its drawings. Throws unless the rig can follow it. */
export async function courseNamed(
  link: RigLink,
  settings: Settings,
  name: string,
  scale?: Scale,
): Promise<{ path: Course; scale?: Scale }> {
  const path = PATHS.find((known) => known === name);
  if (path) {
    const drawn = scale && path === "waypoints" ? await stageOf(link, EMPTY_SHOW) : undefined;
    checkCourse(path, settings, scale, drawn?.waypoints);
    return { path, scale };
  }
  const status = await link.status();
  if (name === "show" || (name === "list" && status.path === name)) {
    link.checkShows();
    checkCourse(name, settings, scale);
    if (status.showDamaged && name === "show") throw noShowError(status);
    return { path: name };
  }
  const { drawings } = await readShow(link);
  const names = drawings.map((drawing) => drawing.name);
  if (!names.includes(name.normalize()))
    throw new InputError(`There is no path ${name}. Give one of ${[...PATHS, "show", ...names].join(", ")}.`);
  const course = { steps: [{ ...oneLap(name.normalize()), ...scale }], drawings };
  checkCourse(course, settings);
  return { path: course };
}

/** The rig's last path. Where a show or a list will not do, it is the one in the rig's settings. */
export async function lastPath(link: RigLink, settings: Settings, builtInOnly: boolean): Promise<string> {
  const { path } = await link.status();
  return builtInOnly && (path === "show" || path === "list") ? settings["loop.path"] : path;
}

/** The firmware plays a show or a drawing only with its own gains. */
export function checkDrivable(name: string): void {
  if (PATHS.some((known) => known === name)) return;
  throw new InputError(
    `There is no path ${name} for a controller of your own, which cannot follow a drawing or the show. ` +
      `Give one of ${PATHS.join(", ")}, or ${option("target")}.`,
  );
}

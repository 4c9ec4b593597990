import { PATHS, type PathName } from "../../shared/paths.js";
import { InputError } from "../errors.js";
import { readWaypointsFile, type FileWaypoint } from "../files/waypoints-file.js";
import { isMissing } from "../text/file-error.js";

export const PATH_HELP = `${PATHS.slice(0, -1).join(", ")}, or a CSV file of waypoints`;

/** A path's name, or the points in the file that `text` names. */
export function readPathArgument(text: string): PathName | FileWaypoint[] {
  const name = PATHS.find((path) => path === text);
  if (name) return name;
  if (!isMissing(text)) return readWaypointsFile(text);
  throw new InputError(`${text} is neither a path's name nor a file. Give ${PATH_HELP}.`);
}

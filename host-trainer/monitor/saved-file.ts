// Bringing the rig in line with the rig file.
import type { Settings } from "../../shared/settings.js";
import type { RigLink } from "../link/rig-link.js";
import type { LiveRig } from "./live-rig.js";

/** The page's first job. */
export function startFromFile(link: RigLink, rig: LiveRig): Promise<void> {
  return rig.reload(link);
}

/** The first step of a calibration. `inUse` are the settings that the page shows. */
export function settingsToCalibrate(_link: RigLink, _rig: LiveRig, inUse: Settings): Promise<Settings> {
  return Promise.resolve(inUse);
}

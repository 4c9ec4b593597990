// Bringing the rig in line with the rig file.
import type { Settings } from "../../shared/settings.js";
import { InputError, RigError } from "../errors.js";
import { changedKeys, needsCalibration } from "../files/rig-changes.js";
import { parseRigFile } from "../files/rig-file.js";
import { isLearning } from "../link/learning-words.js";
import type { RigLink } from "../link/rig-link.js";
import { motorsAreOn } from "../link/telemetry.js";
import { withoutCalibration } from "../procedures/match-checks.js";
import { fitRigFile } from "../procedures/rig-file-checks.js";
import { keepingTuning } from "../procedures/tuning.js";
import type { LiveRig } from "./live-rig.js";

/** The file's settings for this rig, unless there is no file or it has been set aside. Throws if it cannot be used. */
async function savedSettings(link: RigLink, { contents, board }: LiveRig): Promise<Settings | undefined> {
  const { path } = contents.file;
  const { text, unreadable, version } = contents.file.read();
  if (unreadable) throw new InputError(unreadable, { code: "unreadable-file" });
  if (text === undefined || version === contents.setAside) return undefined;
  return fitRigFile(link, withoutCalibration(parseRigFile(text, path, board)), path, () => undefined);
}

/** Stores nothing, and leaves the motors off. */
async function putOnTrial(link: RigLink, rig: LiveRig, saved: Settings): Promise<Settings> {
  const draft = await keepingTuning(link, saved);
  await link.trying(() => Promise.resolve());
  rig.options.sim?.rebuild(saved);
  await rig.reload(link, { draft });
  return draft;
}

/**
 * The page's first job. A file that still waits for its calibration goes back on trial, as it was when it was saved.
 * A rig that is at work is left to it.
 */
export async function startFromFile(link: RigLink, rig: LiveRig): Promise<void> {
  await rig.reload(link);
  const { contents, watch } = rig;
  if (motorsAreOn(watch.status) || isLearning(watch.status)) return;
  try {
    const saved = await savedSettings(link, rig);
    if (saved && (!contents.stored || needsCalibration(changedKeys(saved, contents.stored))))
      await putOnTrial(link, rig, saved);
  } catch (error) {
    // The page is where a bad file gets mended, so it must start. It shows the problem, and Calibrate refuses with it.
    if (!(error instanceof InputError || error instanceof RigError)) throw error;
  }
}

/** The first step of a calibration. `inUse` are the settings that the page shows, which the file may have overtaken. */
export async function settingsToCalibrate(link: RigLink, rig: LiveRig, inUse: Settings): Promise<Settings> {
  const saved = await savedSettings(link, rig);
  if (!saved || changedKeys(saved, inUse).length === 0) return inUse;
  rig.job?.say(`Taking the changed settings from ${rig.contents.file.path}.`);
  return putOnTrial(link, rig, saved);
}

// `Rig`, with Node.js's ports, files and threads.
import { action, option } from "../controls.js";
import { InputError } from "../errors.js";
import { DEFAULT_RIG_FILE, readRigFile } from "../files/rig-file.js";
import { boardSpeaksLines, presetFor } from "../files/rig-boards.js";
import { PRESET_NAMES } from "../files/rig-presets.js";
import type { RigHost } from "../library/rig-types.js";
import { Rig } from "../library/rig.js";
import { withoutCalibration } from "../procedures/match-checks.js";
import { retrain } from "../procedures/retrain.js";
import { isMissing } from "../text/file-error.js";
import { simFile } from "../text/rig-files.js";
import type { OpenSession } from "./open-session.js";
import { retrainToFolder } from "./retrain-to-folder.js";
import { timeLimit } from "./time-limit.js";
import { withWorker } from "./with-worker.js";

/** Puts a `Rig` on a session, which it then closes. `camera` is set if the user has named one. */
export function rigOn(
  opened: OpenSession,
  { camera, onEvent, controls }: Pick<RigHost, "onEvent" | "controls"> & { camera?: string },
): Rig {
  const { session, sim, board } = opened;
  const isNewSim = opened.identity !== undefined && sim !== undefined && isMissing(simFile());
  let described = false;

  const describe: RigHost["describe"] = ({ rigFile, preset }, stored) => {
    const path = rigFile ?? DEFAULT_RIG_FILE;
    const hasFile = preset === undefined && (rigFile !== undefined || !isMissing(path));
    const name = preset ?? (isNewSim && !described ? "servo" : undefined);
    described = true;
    if (hasFile) return { given: readRigFile(path, board), name: path };
    if (name && !PRESET_NAMES.includes(name))
      throw new InputError(`There is no preset ${name}. Give one of ${PRESET_NAMES.join(", ")}.`);
    if (name) return { given: presetFor(name, board), name: `of the ${name} preset` };
    if (stored) return { given: withoutCalibration(stored), name: "that the rig has stored" };
    throw new InputError(`There is no rig file ${path}. ${action("init")}, or give ${option("preset")}.`, {
      code: "unreadable-file",
    });
  };

  return new Rig(session, {
    sim,
    controls,
    onEvent,
    describe,
    timeLimit,
    retrain: (link, options, folder) =>
      folder === undefined
        ? withWorker((tasks) => retrain(link, { ...options, tasks }))
        : retrainToFolder(link, { ...options, folder, simulated: sim !== undefined }),
    awaitCamera: async (settings, signal, sighted) =>
      (camera !== undefined || (boardSpeaksLines(board) && !sighted)) &&
      opened.openCamera({ need: "awaited", settings, signal }),
    close: () => opened.close(),
  });
}

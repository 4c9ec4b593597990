// The file that keeps the rig behind `--port sim` between commands.
import { accessSync, constants } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../errors.js";
import type { SimStore } from "../simulator/sim-state.js";
import { explainFileError, isMissing } from "../text/file-error.js";
import { readText } from "../text/read.js";
import { simFile } from "../text/rig-files.js";
import { destination, writeAtomic } from "../text/write.js";

/** Runs `action` on the file that a save lands in. */
export function withSimFile<Value>(action: (file: string) => Value): Value {
  const path = simFile();
  try {
    return action(destination(path));
  } catch (error) {
    throw new InputError(
      `Cannot write ${path}: ${explainFileError(error, "write")}. ` +
        "The simulated rig is kept there, unless BALLPLATE_SIM names another file.",
      { code: "unwritable-file" },
    );
  }
}

/** A simulated rig is saved when it is closed, which is too late to find that it cannot be. */
export function checkSimCanBeKept(): void {
  withSimFile((file) => accessSync(dirname(file), constants.W_OK));
}

export function simFileStore(path = simFile()): SimStore {
  return {
    name: path,
    read: () => (isMissing(path) ? undefined : readText(path, "simulated rig")),
    write: (text) => writeAtomic(path, text),
  };
}
